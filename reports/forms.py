"""The forms that read the reports' parameters from the address."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

import tsvd
from complaints.models import Wanted
from messages_app.models import Channel
from pages import formats
from pages.forms import EicField
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Participant
from reports.months import MONTHS_IN_YEAR, month_before, month_key, month_name
from reports.selectors.counted import sees_whole_market
from reports.selectors.refusals import UPLOAD
from reports.selectors.traffic import DELAYS, Delay, Dimension

SOURCES = {
    UPLOAD: _("Uploaded file"),
    Channel.SOAP.value: Channel.SOAP.label,
    Channel.MAIL.value: Channel.MAIL.label,
}

_YEARS_OFFERED = 6
_ALL = ("", _("All"))


def type_name(code: str) -> str:
    return f"{code} {formats.text(tsvd.TRANSACTIONS[code].name)}"


class ReportForm(forms.Form):
    """The base of the reports' forms. It is always bound: what the address leaves out has its default."""

    def __init__(self, query: QueryDict, *, actor: Actor, today: date) -> None:
        super().__init__({})
        self.actor, self.today = actor, today
        defaults = self.prepare()
        self.data = defaults | {name: query[name] for name in self.fields if query.get(name)}

    def prepare(self) -> dict[str, Any]:
        """Fit the fields to the actor and the day, and return the defaults."""
        raise NotImplementedError

    def query(self, **changes: object) -> dict[str, Any]:
        """Return the parameters with ``changes``, as the query of a link."""
        return {name: value for name, value in {**self.data, **changes}.items() if value}

    def offer(self, name: str, choices: list[Any]) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]

    def offer_months(self, name: str) -> None:
        days = (
            month_before(self.today, count).start_date for count in range(_YEARS_OFFERED * MONTHS_IN_YEAR)
        )
        self.offer(name, [(month_key(day), month_name(day)) for day in days])


def _month(key: str) -> tsvd.Period:
    return tsvd.Period.month_of(date.fromisoformat(f"{key}-01"))


def _participants(label: Any, role: Q) -> "forms.ModelChoiceField[Participant]":
    found = Participant.objects.filter(role).order_by("name")
    return forms.ModelChoiceField(
        found, label=label, to_field_name="eic", required=False, empty_label=_("All")
    )


class MonthForm(ReportForm):
    month = forms.TypedChoiceField(label=_("Month"), coerce=_month)
    operator = _participants(_("System operator"), SYSTEM_OPERATORS)
    supplier = _participants(_("Supplier"), Q(is_supplier=True))

    def prepare(self) -> dict[str, Any]:
        self.offer_months("month")
        if self.actor.side:
            del self.fields[self.actor.side.value]
        return {"month": month_key(month_before(self.today).start_date)}

    def narrowed(self, supplies: QuerySet[Any]) -> QuerySet[Any]:
        chosen = {
            "point__operator": self.cleaned_data.get("operator"),
            "supplier": self.cleaned_data.get("supplier"),
        }
        return supplies.filter(**{name: value for name, value in chosen.items() if value})


class GapForm(MonthForm):
    wanted = forms.TypedChoiceField(
        label=_("What is missing"),
        coerce=Wanted,
        choices=[
            (Wanted.BOTH.value, _("Anything")),
            *((each.value, each.label) for each in (Wanted.READINGS, Wanted.INVOICE)),
        ],
    )

    def prepare(self) -> dict[str, Any]:
        return super().prepare() | {"wanted": Wanted.BOTH.value}


class SpanForm(ReportForm):
    first_month = forms.TypedChoiceField(label=_("From the month"), coerce=_month)
    last_month = forms.TypedChoiceField(label=_("To the month"), coerce=_month)

    def prepare(self) -> dict[str, Any]:
        self.offer_months("first_month")
        self.offer_months("last_month")
        first = month_before(self.today, MONTHS_IN_YEAR)
        return {"first_month": month_key(first.start_date), "last_month": month_key(self.today)}

    def clean(self) -> None:
        first, last = (self.cleaned_data.get(name) for name in ("first_month", "last_month"))
        if first and last and last < first:
            self.add_error("last_month", _("The last month must not be before the first."))

    @property
    def span(self) -> tsvd.Period:
        return tsvd.Period(
            self.cleaned_data["first_month"].start_date, self.cleaned_data["last_month"].end_date
        )


class _TrafficForm(SpanForm):
    type = forms.ChoiceField(label=_("Message type"), required=False)
    channel = forms.ChoiceField(label=_("Channel"), choices=[_ALL, *Channel.choices], required=False)
    # Not EIC fields: a message relayed with a warning may name a faulty one.
    partner = forms.CharField(label=_("Partner's EIC"), required=False, max_length=tsvd.eic.LENGTH)
    recipient = forms.CharField(label=_("Recipient's EIC"), required=False, max_length=tsvd.eic.LENGTH)

    def prepare(self) -> dict[str, Any]:
        self.offer("type", [_ALL, *((code, type_name(code)) for code in tsvd.relayed_codes())])
        if sees_whole_market(self.actor):
            self.fields["partner"].label = _("Sender's EIC")
        else:
            del self.fields["recipient"]
        return super().prepare()

    def narrowed(self, messages: QuerySet[Any]) -> QuerySet[Any]:
        names = ("type", "channel", "partner", "recipient", "currency")
        return messages.filter(**{name: value for name in names if (value := self.cleaned_data.get(name))})


class GroupingForm(_TrafficForm):
    by = forms.TypedChoiceField(label=_("Break down by"), coerce=Dimension)

    field_order = ["by"]

    def prepare(self) -> dict[str, Any]:
        self.dimensions: dict[str, Any] = dict(Dimension.choices)
        if sees_whole_market(self.actor):
            self.dimensions[Dimension.PARTNER] = _("Sender")
        else:
            del self.dimensions[Dimension.RECIPIENT]
        self.offer("by", list(self.dimensions.items()))
        return super().prepare() | {"by": Dimension.MONTH.value}


class MessageForm(_TrafficForm):
    family = forms.ChoiceField(label=_("Kind of data"), required=False)
    currency = forms.CharField(label=_("Currency"), required=False, max_length=3)
    delay = forms.ChoiceField(label=_("Time to delivery"), choices=[_ALL, *Delay.choices], required=False)

    def prepare(self) -> dict[str, Any]:
        kinds = (tsvd.TRANSACTIONS[code] for code in tsvd.relayed_codes())
        self.offer(
            "family", [_ALL, *((kind.code, formats.text(kind.name)) for kind in kinds if not kind.amends)]
        )
        return super().prepare()

    def narrowed(self, messages: QuerySet[Any]) -> QuerySet[Any]:
        if family := self.cleaned_data["family"]:
            messages = messages.filter(
                type__in=[code for code, kind in tsvd.TRANSACTIONS.items() if kind.family == family]
            )
        if delay := self.cleaned_data["delay"]:
            messages = messages.filter(DELAYS[Delay(delay)])
        return super().narrowed(messages)


class RefusalForm(SpanForm):
    source = forms.ChoiceField(label=_("Channel"), choices=[_ALL, *SOURCES.items()], required=False)
    cause = forms.SlugField(label=_("Cause"), required=False, max_length=100, widget=forms.HiddenInput)

    def narrowed(self, refused: QuerySet[Any]) -> QuerySet[Any]:
        return refused.filter(
            **{name: value for name in ("source", "cause") if (value := self.cleaned_data[name])}
        )


class YearForm(ReportForm):
    year = forms.TypedChoiceField(label=_("Year"), coerce=int)

    def prepare(self) -> dict[str, Any]:
        self.offer("year", [(str(self.today.year - back),) * 2 for back in range(_YEARS_OFFERED)])
        return {"year": str(self.today.year - 1)}


class ConsumerForm(YearForm):
    consumer = EicField(label=_("All OOM of the consumer (EIC)"), required=False)
