"""Groups the periods that a run leaves out by what is missing, and says on which page it is mended."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from billing.runs.plans import Plan, Reason
from spreadsheets.importers import Link
from tariffs.pricing import reasons

# Takes the OOM's EIC and the month as YYYY-MM.
Remedy = Callable[[str, str], Link]


class Omission(NamedTuple):
    title: StrOrPromise
    remedy: Remedy


def _terms(eic: str, _month: str) -> Link:
    return Link(_("Open the terms"), reverse("tariffs:point", args=[eic]))


def _prices(_eic: str, _month: str) -> Link:
    return Link(_("Open the price list"), reverse("tariffs:price_lists"))


def _states(eic: str, month: str) -> Link:
    return Link(_("Enter meter states"), reverse("billing:grid", args=[month], query={"search": eic}))


def _quarter_hours(_eic: str, _month: str) -> Link:
    return Link(_("Upload quarter-hours"), reverse("jobs:upload", args=["quarter-hours"]))


def _messages(eic: str, _month: str) -> Link:
    return Link(_("Open the OOM's messages"), reverse("messages:point", args=[eic]))


def _hand_over(eic: str, month: str) -> Link:
    return Link(_("Decide on the month's page"), reverse("billing:month", args=[month], query={"text": eic}))


_INCOMPLETE_TERMS = "incomplete_terms"
_UNFITTING_TARIFF = "unfitting_tariff"
_NO_PRICE, _NO_INTERVALS = "no_price", "no_quarter_hours"

_KEYS_OF_CAUSES = {
    reasons.NO_TERMS.name: Reason.NO_TERMS.value,
    reasons.NO_READINGS.name: Reason.NO_READING.value,
    reasons.NO_PRICE.name: _NO_PRICE,
    reasons.NO_INTERVALS.name: _NO_INTERVALS,
    **{
        cause.name: _INCOMPLETE_TERMS
        for cause in (reasons.NO_BREAKER, reasons.NO_CAPACITY, reasons.NO_TRANSFORMER)
    },
    **{
        cause.name: _UNFITTING_TARIFF
        for cause in (
            *(reasons.NO_REGISTER, reasons.REGISTER_NOT_PRICED, reasons.UNMETERED_ENERGY),
            *(reasons.WRONG_UNIT, reasons.SEVERAL_CURVES),
        )
    },
}
_REMEDIES: Mapping[Reason, Remedy] = {
    **dict.fromkeys((Reason.NO_READING, Reason.OTHER_SUPPLIER, Reason.FAULTY_READINGS), _states),
    Reason.NO_TERMS: _terms,
    **{reason: _hand_over for reason in Reason if reason.can_be_handed_over},
}
OMISSIONS: Mapping[str, Omission] = {
    **{reason.value: Omission(reason.label, _REMEDIES.get(reason, _messages)) for reason in Reason},
    _NO_PRICE: Omission(gettext_lazy("The tariff has no prices"), _prices),
    _INCOMPLETE_TERMS: Omission(gettext_lazy("The terms are incomplete"), _terms),
    _UNFITTING_TARIFF: Omission(gettext_lazy("The tariff does not fit the metering"), _terms),
    _NO_INTERVALS: Omission(gettext_lazy("Quarter-hours are missing"), _quarter_hours),
}


def key_of(plan: Plan) -> str:
    """Return the key in ``OMISSIONS`` of a plan that is left out, or an empty text for any other."""
    return _KEYS_OF_CAUSES.get(plan.cause, plan.reason.value) if plan.reason else ""
