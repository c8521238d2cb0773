"""The clerk's choices: the operator, the days, and the sheet and the columns of a table."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from pages.forms import DayField
from spreadsheets.importers import OptionsForm
from summaries.reconciliation import received
from summaries.reconciliation.columns import AMOUNTS, Meaning
from summaries.reconciliation.days import ListedDays

_DAYS = [each.name for each in fields(ListedDays)]


class ScopeForm(OptionsForm):
    """What is left empty is taken from the file."""

    operator = forms.ModelChoiceField(
        received.operators(),
        to_field_name="eic",
        label=gettext_lazy("Operator"),
        empty_label=gettext_lazy("As the file shows"),
        required=False,
    )
    first_day = DayField(label=gettext_lazy("Period from"), required=False)
    last_day = DayField(label=gettext_lazy("Period to"), required=False)
    accepted_from = DayField(label=gettext_lazy("Accepted from"), required=False)
    accepted_to = DayField(label=gettext_lazy("Accepted to"), required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for first, last in (("first_day", "last_day"), ("accepted_from", "accepted_to")):
            if values.get(first) and values.get(last) and values[last] < values[first]:
                self.add_error(last, _("The period must end after it starts."))
        return values

    def options(self) -> dict[str, Any]:
        # What the portal proposed is not fixed, since other columns may show something else.
        values, chosen = self.cleaned_data, dict[str, Any]()
        if "operator" in self.changed_data:
            chosen["operator"] = values["operator"].eic if values["operator"] else ""
        if set(_DAYS) & set(self.changed_data):
            chosen["days"] = ListedDays(*(values[name] for name in _DAYS)).to_json()
        return chosen


class MappingForm(ScopeForm):
    """The choices on a job's page. They start as the job has used them."""

    def __init__(
        self, data: QueryDict | None, *, summary: Mapping[str, Any], options: Mapping[str, Any]
    ) -> None:
        result, table = summary.get("result", {}), summary.get("table", {})
        days = ListedDays.from_json(result.get("days") or options.get("days", {}))
        operator = result.get("operator_eic") or options.get("operator")
        super().__init__(data, initial={"operator": operator, "sheet": table.get("sheet"), **asdict(days)})
        self._columns = table.get("columns", [])
        if not table:
            del self.fields["operator"]
        elif len(table["sheets"]) > 1:
            choices = [(name, name) for name in table["sheets"]]
            self.fields["sheet"] = forms.ChoiceField(label=_("Sheet"), choices=choices)
        for column in self._columns:
            self.fields[_field_of(column)] = forms.ChoiceField(
                choices=[("", _("Do not read")), *Meaning.choices],
                initial=column["meaning"],
                required=False,
                widget=forms.Select(attrs={"aria-label": _("Meaning of column %(letter)s") % column}),
            )

    def scope_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("sheet", "operator", *_DAYS) if name in self.fields]

    def columns(self) -> list[dict[str, Any]]:
        return [{**column, "field": self[_field_of(column)]} for column in self._columns]

    def sample_rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column["samples"] for column in self._columns), strict=True))

    def clean(self) -> dict[str, Any]:
        values, seen = super().clean(), set()
        for name in map(_field_of, self._columns):
            meaning = Meaning.AMOUNT if values.get(name) in AMOUNTS else values.get(name)
            if meaning and meaning in seen:
                self.add_error(name, _("Another column is read for this already."))
            seen.add(meaning)
        return values

    def options(self) -> dict[str, Any]:
        chosen, values = super().options(), self.cleaned_data
        if "sheet" in self.changed_data:
            return {**chosen, "sheet": values["sheet"], "columns": None}
        return {**chosen, "columns": [values[_field_of(column)] for column in self._columns]}


def _field_of(column: Mapping[str, Any]) -> str:
    return f"column-{column['letter']}"
