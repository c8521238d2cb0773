"""Prefills “Fill in the consumer” for one point from the assignment that it has on the chosen date."""

from datetime import date

from django.core.exceptions import ValidationError
from django.http import QueryDict

from consumers.layouts import NO_CATEGORY
from consumers.models import Assignment, MeteringPoint
from consumers.models.points import covering
from pages.forms import DayField
from participants.actors import Actor

# The hidden field that holds the date for which the form was prefilled.
PREFILLED_FOR = "prefilled_for"


def values_on(day: date, *, point: MeteringPoint, actor: Actor) -> dict[str, str]:
    """Return the form's category and consumer."""
    found = Assignment.visible_to(actor).filter(covering(day), point=point.pk).first()
    if found is None:
        return {"category": "", "consumer": ""}
    return {
        "category": found.category or NO_CATEGORY,
        "consumer": found.consumer.eic if found.consumer else "",
    }


def for_new_date(posted: QueryDict, *, point: MeteringPoint, actor: Actor) -> dict[str, str] | None:
    """Return the posted values, with those that are still as prefilled taken from the date now typed.

    None if that changes nothing.
    """
    old_day, new_day = day_of(posted.get(PREFILLED_FOR)), day_of(posted.get("start_date"))
    if not old_day or not new_day or old_day == new_day:
        return None
    old, new = (values_on(day, point=point, actor=actor) for day in (old_day, new_day))
    changed = {name: new[name] for name in old if posted.get(name, "") == old[name] != new[name]}
    if not posted.get("consumer") and not posted.get("keeps_consumer"):
        # The clerk has asked for no consumer.
        changed.pop("consumer", None)
    typed = {name: posted.get(name, "") for name in (*old, "keeps_consumer", "start_date")}
    return typed | changed | {PREFILLED_FOR: new_day.isoformat()} if changed else None


def day_of(text: str | None) -> date | None:
    """Return the date that the text holds, if any."""
    try:
        day: date | None = DayField(required=False).clean(text)
    except ValidationError:
        return None
    return day
