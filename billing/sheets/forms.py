"""The mapping panel's form: the columns, the sheets, the date of undated rows and the split by days."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from billing.sheets import meanings
from pages import formats
from pages.forms import DayField
from spreadsheets.importers import OptionsForm


class DayAndSplitForm(OptionsForm):
    date = DayField(label=gettext_lazy("Date for rows that have none"), required=False)
    split_by_days = forms.BooleanField(
        label=gettext_lazy("If the supplier changed and its last day has no state, split by days"),
        required=False,
    )

    def options(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {"split_by_days": self.cleaned_data["split_by_days"]}
        # A date that the portal proposed is not fixed, since other columns may name another.
        if "date" in self.changed_data:
            day = self.cleaned_data["date"]
            chosen["date"] = day.isoformat() if day else None
        return chosen


class MappingForm(DayAndSplitForm):
    """``sheet`` is the summary that ``read_states`` gave. Without one, only the split is offered."""

    def __init__(
        self, data: QueryDict | None, *, sheet: Mapping[str, Any], options: Mapping[str, Any]
    ) -> None:
        day = date.fromisoformat(sheet["day"]) if sheet.get("day") else None
        super().__init__(data, initial={"date": day, "split_by_days": options.get("split_by_days", False)})
        self._layouts = [] if options.get("typed") else sheet.get("layouts", [])
        self.undated: int = sheet.get("undated", 0)
        if not self.undated:
            del self.fields["date"]
        elif options.get("typed"):
            self.fields["date"].label = formats.text(meanings.label(meanings.DAY))
        offered = meanings.offered(sheet.get("registers", ()))
        choices = [(meaning, formats.text(meanings.label(meaning))) for meaning in offered]
        tables = [table for layout in self._layouts for table in layout["tables"]]
        self._tables = tables if len(tables) > 1 else []
        has_several_files = len({table["file"] for table in tables}) > 1
        for table in self._tables:
            names = (table["file"] if has_several_files else "", table["sheet"])
            self.fields[_table_field(table)] = forms.BooleanField(
                label=": ".join(filter(None, names)), initial=table["is_wanted"], required=False
            )
        for layout in self._layouts:
            for column in _shown_columns(layout):
                label = _("Meaning of column %(letter)s") % column
                self.fields[_column_field(layout, column)] = forms.ChoiceField(
                    choices=choices,
                    initial=column["meaning"],
                    required=False,
                    widget=forms.Select(attrs={"aria-label": label}),
                )

    @property
    def is_guessed(self) -> bool:
        return any(layout["is_guessed"] for layout in self._layouts if layout["is_wanted"])

    @property
    def is_recalled(self) -> bool:
        return any(layout["is_recalled"] for layout in self._layouts if layout["is_wanted"])

    def panels(self) -> list[dict[str, Any]]:
        """Return each layout with its fields and its sample rows, those that are read first."""
        panels = []
        for layout in sorted(self._layouts, key=lambda each: not (each["is_wanted"] and each["is_complete"])):
            columns = [
                {**each, "field": self[_column_field(layout, each)]} for each in _shown_columns(layout)
            ]
            panels.append(
                {
                    "boxes": [self[_table_field(table)] for table in layout["tables"] if self._tables],
                    "columns": columns,
                    "rows": zip(
                        *([(text, each["meaning"]) for text in each["samples"]] for each in columns),
                        strict=True,
                    ),
                }
            )
        return panels

    def options(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {
            **super().options(),
            "tables": {table["key"]: given[_table_field(table)] for table in self._tables},
            "columns": {
                layout["key"]: [given.get(_column_field(layout, column), "") for column in layout["columns"]]
                for layout in self._layouts
            },
        }


def _shown_columns(layout: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    return (column for column in layout["columns"] if not column["is_empty"])


def _column_field(layout: Mapping[str, Any], column: Mapping[str, Any]) -> str:
    return f"column-{layout['key']}-{column['letter']}"


def _table_field(table: Mapping[str, Any]) -> str:
    return f"table-{table['key']}"
