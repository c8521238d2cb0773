"""Counts messages: their volumes, their amounts and their time to delivery."""

from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models import Avg, Case, Count, ExpressionWrapper, F, Max, Q, QuerySet, Value, When
from django.utils.translation import gettext_lazy as _

import tsvd
from messages_app.volumes import Volume, volumes_by
from participants.actors import Actor
from reports.months import month_key, months_of
from reports.selectors.counted import counted_messages, sees_whole_market

_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


class Dimension(models.TextChoices):
    MONTH = "month", _("Month")
    TYPE = "type", _("Message type")
    PARTNER = "partner", _("Partner")
    RECIPIENT = "recipient", _("Recipient")
    CHANNEL = "channel", _("Channel")


class Delay(models.TextChoices):
    MINUTE = "minute", _("Within a minute")
    HOUR = "hour", _("A minute to an hour")
    DAY = "day", _("An hour to a day")
    LONGER = "longer", _("Over a day")
    UNDELIVERED = "undelivered", _("Not delivered yet")


DELAYS = {
    Delay.MINUTE: Q(delay__lte=_MINUTE),
    Delay.HOUR: Q(delay__gt=_MINUTE, delay__lte=_HOUR),
    Delay.DAY: Q(delay__gt=_HOUR, delay__lte=_DAY),
    Delay.LONGER: Q(delay__gt=_DAY),
    Delay.UNDELIVERED: Q(delivery__delivered_at=None),
}


def messages(actor: Actor, span: tsvd.Period) -> QuerySet[Any]:
    """Return the messages whose period ends within the span, with a column for each ``Dimension``."""
    months = (
        When(end_date__lte=month.end_date, then=Value(month_key(month.start_date)))
        for month in months_of(span)
    )
    partner: F | Case = F("sender__eic")
    if not sees_whole_market(actor):
        partner = Case(When(sender=actor.participant, then="recipient_eic"), default="sender__eic")
    return (
        counted_messages(actor)
        .filter(end_date__gt=span.start_date, end_date__lte=span.end_date)
        .alias(
            month=Case(*months),
            type=F("transaction"),
            partner=partner,
            recipient=F("recipient_eic"),
            delay=ExpressionWrapper(F("delivery__delivered_at") - F("accepted_at"), models.DurationField()),
        )
    )


def volumes(found: QuerySet[Any], by: Dimension) -> dict[tuple[str, str, str], Volume]:
    """Return the totals by the dimension's value, the family and the currency, which must not be mixed."""
    return volumes_by(found, F(by.value))


def delivery_times(found: QuerySet[Any], by: Dimension) -> list[dict[str, Any]]:
    """Return, for each value of the dimension, a count for each ``Delay``, the mean and the longest."""
    counts = {delay.value: Count("pk", filter=condition) for delay, condition in DELAYS.items()}
    groups = found.values(key=F(by.value)).annotate(mean=Avg("delay"), longest=Max("delay"), **counts)
    return list(groups.order_by("key"))
