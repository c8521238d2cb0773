"""A table's columns, and a row read by them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from spreadsheets.cells import TYPED, Notation
from spreadsheets.columns.base import Column
from tsvd import Cause, Finding, InvalidInputError, Place, Text, has_errors

REQUIRED = Cause(
    "cell-required",
    "107",
    en="“{label}” is required. Fill it in.",
    sk="Údaj „{label}“ je povinný. Vyplňte ho.",
)


@dataclass(frozen=True, slots=True)
class Row:
    """A parsed row of a table, with its findings.

    ``values`` has None for an empty optional cell, and no entry for a cell that has an error. ``place`` gives
    the place of the cell in the named column.
    """

    values: Mapping[str, Any]
    place: Callable[[str], Place] = field(compare=False, repr=False)
    findings: tuple[Finding, ...] = ()

    @property
    def is_valid(self) -> bool:
        return not (self.findings and has_errors(self.findings))


@dataclass(frozen=True, kw_only=True)
class Layout:
    name: str
    title: Text
    columns: tuple[Column, ...]
    # Headers of columns that a prefilled file has only for its reader. An upload passes over them.
    unread_headers: tuple[str, ...] = ()

    def column(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    def parse_row(
        self, raw: Mapping[str, object], *, place: Callable[[str], Place], notation: Notation = TYPED
    ) -> Row:
        """Parses cells or typed text, keyed by column name. A column that is left out is empty."""
        values: dict[str, Any] = {}
        findings: list[Finding] = []
        for column in self.columns:
            where = place(column.name)
            try:
                value = column.parse(raw.get(column.name), where, notation=notation)
            except InvalidInputError as error:
                findings.extend(error.findings)
                continue
            if value is None and column.required:
                findings.append(REQUIRED.error(where, label=column.label))
            else:
                values[column.name] = value
        return Row(values, place, tuple(findings))
