"""The fields of one meter within a form: some for the whole meter, and a line for each register."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from pages import formats
from spreadsheets.columns import Row
from spreadsheets.row_forms import ColumnField, RowForm
from tariffs.layouts.meters import METERS
from tariffs.models import MeterRegister

Values = Mapping[str, Any]

# A line with none of these filled in is not a register. Its unit is always chosen.
_TELLING = ("register", "opening", "closing")


class Line(NamedTuple):
    values: Values
    fields: list[forms.BoundField]


class MeterFields:
    """Adds a meter's fields to ``form``, and reads them back as a row for each register.

    ``lines`` has the initial values of each line, under a key for its fields' names. The columns in
    ``shared`` get one field and those in ``own`` one a line; any other keeps its initial value.
    """

    def __init__(
        self,
        form: RowForm,
        lines: Mapping[int, Values],
        *,
        shared: Sequence[str],
        own: Sequence[str],
        prefix: str = "",
    ) -> None:
        self._form, self._lines, self._own = form, lines, own
        self._shared = {name: f"{prefix}{name}" for name in shared}
        self._prefix = prefix
        first = next(iter(lines.values()))
        for name, field_name in self._shared.items():
            form.fields[field_name] = ColumnField(METERS.column(name), initial=first.get(name))
        for number, (key, values) in enumerate(lines.items(), start=1):
            for name, field_name in self._own_names(key).items():
                field = ColumnField(
                    METERS.column(name), initial=values.get(name), required=False, help_text=""
                )
                field.widget.attrs["aria-label"] = f"{field.label} {number}"
                form.fields[field_name] = field

    @property
    def shared_fields(self) -> list[forms.BoundField]:
        return [self._form[name] for name in self._shared.values()]

    @property
    def headings(self) -> list[str]:
        return [formats.text(METERS.column(name).label) for name in self._own]

    @property
    def lines(self) -> list[Line]:
        return [
            Line(values, [self._form[name] for name in self._own_names(key).values()])
            for key, values in self._lines.items()
        ]

    def check(self, *, also_required: Collection[str] = ()) -> None:
        """Add an error for what a used line lacks, for a register named twice, and if no line is used."""
        form, codes = self._form, set()
        used = dict(self._used_lines()) or {key: {} for key in list(self._lines)[:1]}
        for key, values in used.items():
            for name, field_name in self._own_names(key).items():
                is_required = METERS.column(name).required or name in also_required
                if is_required and form.cleaned_data.get(field_name, "") is None:
                    form.add_error(field_name, form.fields[field_name].error_messages["required"])
            if "register" in self._own and (code := values.get("register")):
                if code.casefold() in codes:
                    form.add_error(
                        self._own_names(key)["register"], _("This register is in an earlier line.")
                    )
                codes.add(code.casefold())

    def rows(self, values: Values, *, fields: Mapping[str, str] | None = None) -> list[Row]:
        """Return the used lines as rows with these further ``values``, typed into these ``fields``."""
        return [
            self._form.row({**own, **values}, {**self._shared, **self._own_names(key), **(fields or {})})
            for key, own in self._used_lines()
        ]

    def _own_names(self, key: int) -> dict[str, str]:
        return {name: f"{self._prefix}{name}_{key}" for name in self._own}

    def _used_lines(self) -> Iterator[tuple[int, Values]]:
        data = self._form.cleaned_data
        for key, initial in self._lines.items():
            own = self._own_names(key)
            # A field with an error is not among the cleaned data, and was filled in.
            is_typed = any(data.get(own[name], "") is not None for name in _TELLING if name in own)
            if is_typed or "register" not in own:
                yield (
                    key,
                    {**initial, **{name: data.get(field) for name, field in (self._shared | own).items()}},
                )


def values_of(register: MeterRegister) -> dict[str, Any]:
    """Return a stored register by the names of its columns, without its OOM."""
    return {each.name: getattr(register, each.name) for each in METERS.columns if each.name != "point"}
