"""Volumes, amounts and times to delivery, and the messages behind them."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from messages_app.models import Channel
from pages import charts, formats
from participants.models import Participant
from participants.roles import Right
from reports.forms import GroupingForm, MessageForm, type_name
from reports.listings import Cell, Column, Listing, numbers
from reports.months import month_name
from reports.selectors import traffic
from reports.selectors.traffic import Delay, Dimension
from reports.views.pages import Report, report

_EMPTY = gettext_lazy("No message matches. Choose other months or clear the search.")


def _labels(by: Dimension, keys: Collection[str]) -> dict[str, str]:
    match by:
        case Dimension.MONTH:
            return {key: month_name(date.fromisoformat(f"{key}-01")) for key in keys}
        case Dimension.TYPE:
            return {key: type_name(key) for key in keys}
        case Dimension.CHANNEL:
            return {key: str(Channel(key).label) for key in keys}
    names = dict(Participant.objects.filter(eic__in=keys).values_list("eic", "name"))
    return {key: names.get(key, key) for key in keys}


def _rows_url(form: GroupingForm, key: str, **more: str) -> str:
    by = form.cleaned_data["by"]
    chosen = {"first_month": key, "last_month": key} if by is Dimension.MONTH else {by.value: key}
    return reverse("reports:messages", query=form.query(by=None, **chosen, **more))


def _seconds(delay: timedelta | None) -> int | None:
    return None if delay is None else round(delay.total_seconds())


@report(gettext_lazy("Volumes and amounts"), GroupingForm)
def volumes(form: GroupingForm) -> Report:
    by = form.cleaned_data["by"]
    found = traffic.volumes(form.narrowed(traffic.messages(form.actor, form.span)), by)
    labels = _labels(by, {key for key, _family, _currency in found})
    counts: Counter[str] = Counter()
    rows = []
    for (key, family, currency), volume in found.items():
        counts[key] += volume.messages
        kind = formats.text(tsvd.TRANSACTIONS[family].name)
        count = Cell(volume.messages, _rows_url(form, key, family=family, currency=currency))
        rows.append(
            [labels[key], kind, count, volume.in_force, volume.energy_kwh, volume.net_amount, currency]
        )
    columns = [
        Column(form.dimensions[by]),
        Column(_("Kind of data")),
        *numbers(_("Messages"), _("Of them in force"), _("Energy (kWh)")),
        Column(_("Amount without VAT"), "number", least_places=2),
        Column(_("Currency")),
    ]
    return Report(
        listing=Listing(columns=columns, records=rows, empty_text=str(_EMPTY)),
        chart=charts.bars((labels[key], count) for key, count in counts.items()),
        chart_title=_("Number of messages"),
        note=_(
            "A message belongs to the month in which its period ends. Amounts and energy are those in force: "
            "corrections count, while a cancellation and what it cancels do not."
        ),
    )


@report(gettext_lazy("Time to delivery"), GroupingForm)
def delivery(form: GroupingForm) -> Report:
    by = form.cleaned_data["by"]
    groups = traffic.delivery_times(form.narrowed(traffic.messages(form.actor, form.span)), by)
    labels = _labels(by, [group["key"] for group in groups])
    rows = [
        [
            labels[group["key"]],
            *(Cell(group[delay], _rows_url(form, group["key"], delay=delay)) for delay in Delay.values),
            _seconds(group["mean"]),
            _seconds(group["longest"]),
        ]
        for group in groups
    ]
    columns = [
        Column(form.dimensions[by]),
        *numbers(*Delay.labels, _("Mean (seconds)"), _("Longest (seconds)")),
    ]
    return Report(
        listing=Listing(columns=columns, records=rows, empty_text=str(_EMPTY)),
        chart=charts.bars((str(delay.label), sum(group[delay] for group in groups)) for delay in Delay),
        chart_title=_("Number of messages"),
        note=_(
            "From acceptance by OKTE to the recipient's inbox. "
            "A message belongs to the month in which its period ends."
        ),
    )


@report(gettext_lazy("Messages in the report"), MessageForm)
def messages(form: MessageForm) -> Report:
    may_open = form.actor.can(Right.READ_MESSAGES)

    def rows_of(batch: Sequence[Any]) -> Iterator[list[object]]:
        names = _labels(Dimension.RECIPIENT, {each.recipient_eic for each in batch})
        for each in batch:
            yield [
                Cell(each.access_ref, each.get_absolute_url()) if may_open else each.reference,
                each.transaction,
                each.point_eic,
                each.sender.name,
                names[each.recipient_eic],
                each.period.last_date,
                each.energy_kwh,
                each.net_amount,
                each.currency,
                str(each.validity.label),
                each.accepted_at,
                each.delivery.delivered_at and _seconds(each.delivery.delivered_at - each.accepted_at),
            ]

    columns = [
        Column(_("Document number") if may_open else _("Reference number"), "code"),
        Column(_("Type"), "unbroken"),
        Column(_("OOM EIC"), "code"),
        Column(_("Sender"), "party"),
        Column(_("Recipient"), "party"),
        Column(_("Period to"), "unbroken"),
        *numbers(_("Energy (kWh)")),
        Column(_("Amount without VAT"), "number", least_places=2),
        Column(_("Currency"), "unbroken"),
        Column(_("Validity"), "unbroken"),
        Column(_("Accepted by OKTE"), "unbroken"),
        *numbers(_("Delivery (s)")),
    ]
    found = form.narrowed(traffic.messages(form.actor, form.span)).select_related("sender", "delivery")
    return Report(
        listing=Listing(
            columns=columns, records=found.order_by("-pk"), rows_of=rows_of, empty_text=str(_EMPTY)
        )
    )
