"""The forms that add an OOM, edit its details and change its supplier."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from consumers import eic_hints
from consumers.layouts import NO, POINTS, YES
from consumers.models import BalanceGroup, MeteringPoint
from consumers.services.points import SUPPLY_ENDS
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Participant
from participants.roles import Right
from spreadsheets.columns import Row
from spreadsheets.row_forms import ColumnField, RowForm
from tsvd import Finding

_TEXTS = ("name", "metering_type", "meaning", "kind", "system")
_FLAGS = ("is_unmetered", "has_individual_contract")
_NOBODY = "none"

_Choices = list[tuple[Any, Any]]


class _NewEicField(ColumnField):
    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except forms.ValidationError as error:
            raise forms.ValidationError([*error.messages, eic_hints.hint(value)]) from None


class DetailsForm(RowForm):
    """The details of an OOM. Unlike an empty cell of an upload, an empty field clears its detail."""

    layout = POINTS

    def __init__(self, data: Mapping[str, Any] | None, *, point: MeteringPoint) -> None:
        self.point = point
        names = (*_TEXTS, *_FLAGS, "billing_cycle", "reading_month")
        super().__init__(data, initial={name: getattr(point, name) for name in names})
        self.fields |= {
            "name": _field("name"),
            "billing_cycle": _field("billing_cycle", MeteringPoint.BillingCycle.choices, required=True),
            "reading_month": _field(
                "reading_month", list(MONTHS.items()), required=True, help_text=_("Only if billed yearly.")
            ),
            "metering_type": _field(
                "metering_type", [("", "–"), *((each, each) for each in MeteringPoint.METERING_TYPES)]
            ),
            "is_unmetered": forms.BooleanField(
                label=_("Unmetered"), help_text=_("It is billed without readings."), required=False
            ),
            "has_individual_contract": forms.BooleanField(
                label=_("Individual contract"),
                help_text=_("The operator bills the consumer itself, and sends no 910."),
                required=False,
            ),
            **{name: _field(name) for name in ("meaning", "kind", "system")},
        }

    def rows(self) -> list[Row]:
        data = self.cleaned_data
        texts = {name: data[name] or "" for name in _TEXTS}
        flags = {name: YES if data[name] else NO for name in _FLAGS}
        return [self.row({"point": self.point.eic} | data | texts | flags)]


class NewPointForm(DetailsForm):
    """A new OOM with its details and its first supplier."""

    def __init__(self, data: Mapping[str, Any] | None, *, actor: Actor) -> None:
        super().__init__(data, point=MeteringPoint())
        self._actor = actor
        self.fields["point"] = _NewEicField(
            POINTS.column("point"),
            help_text=_("16 characters, of which the last is the check character."),
            widget=forms.TextInput({"class": "code", "autocomplete": "off", "autofocus": True}),
        )
        self.fields |= {
            "supplier": _field("supplier", [("", _("None yet")), *_suppliers()], label=_("Supplier")),
            "balance_group": _group_field(),
            "start_date": _field("start_date"),
        }
        if actor.can(Right.OVERSEE_REGISTRY):
            operators = _named(Participant.objects.filter(SYSTEM_OPERATORS))
            self.fields["operator"] = _field(
                "operator", [("", ""), *operators], label=_("System operator"), required=True
            )
        self.order_fields(["point", "name", "metering_type", "supplier", "balance_group", "start_date"])

    def clean_point(self) -> str:
        code: str = self.cleaned_data["point"]
        if MeteringPoint.visible_to(self._actor).filter(eic=code).exists():
            raise forms.ValidationError(
                _("This OOM is in the registry already. Find it under Metering points.")
            )
        return code

    def clean(self) -> None:
        if self.cleaned_data.get("start_date") and self.cleaned_data.get("supplier", "") is None:
            self.add_error("supplier", _("Choose the supplier, or leave the first day of supply empty."))


class SupplyForm(RowForm):
    """Who supplies an OOM from a day."""

    layout = POINTS

    def __init__(self, data: Mapping[str, Any] | None, *, point: MeteringPoint) -> None:
        super().__init__(data)
        self.point = point
        self.fields |= {
            "supplier": forms.ChoiceField(
                label=_("Supplier"),
                choices=[("", ""), *_suppliers(), (_NOBODY, _("Nobody: the supply ends"))],
            ),
            "balance_group": _group_field(
                help_text=_("If none is chosen, the same supplier keeps its group.")
            ),
            "start_date": _field(
                "start_date",
                label=_("From"),
                help_text=_(
                    "The previous supply ends the day before. Read the meter at the end of that day."
                ),
                required=True,
            ),
        }

    def rows(self) -> list[Row]:
        values = self.cleaned_data | {"point": self.point.eic}
        if values["supplier"] == _NOBODY:
            values |= {"supplier": None, "balance_group": None}
        return [self.row(values)]

    def warnings_among(self, findings: Iterable[Finding]) -> list[Finding]:
        # That warning is of a cell left empty, whereas here the clerk chose to end the supply.
        return super().warnings_among(each for each in findings if each.cause != SUPPLY_ENDS.name)


def _field(name: str, choices: _Choices | None = None, **options: Any) -> ColumnField:
    """Return a column's field without the column's help, which speaks of cells."""
    if choices is not None:
        options["widget"] = forms.Select(choices=choices)
    return ColumnField(POINTS.column(name), **{"help_text": ""} | options)


def _group_field(**options: Any) -> ColumnField:
    groups = [(group.eic, str(group)) for group in BalanceGroup.objects.select_related("responsible")]
    return _field("balance_group", [("", "–"), *groups], label=_("Balance group"), **options)


def _suppliers() -> _Choices:
    return _named(Participant.objects.filter(is_supplier=True))


def _named(participants: QuerySet[Participant]) -> _Choices:
    return [(each.eic, f"{each.name} ({each.eic})") for each in participants.order_by("name")]
