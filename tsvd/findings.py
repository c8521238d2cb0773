"""Findings: the errors and warnings of a check, each with a cause, a place and a text in both languages."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any, Self

_LONGEST_QUOTED_VALUE = 200
# The placeholders that hold counts, and the size from which their digits are grouped. Any other number may be
# a code, and is quoted as it came.
_COUNTS, _LEAST_GROUPED = ("count", "expected", "length", "limit", "most"), 10_000


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True, kw_only=True)
class Text:
    """One text in both languages, so that a stored finding reads right for every later reader."""

    en: str
    sk: str

    def in_language(self, language: str | None) -> str:
        return self.en if language and language.startswith("en") else self.sk


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """Where a finding is: a file, and in it an XML element or a spreadsheet cell.

    Rows, columns and lines count from 1.
    """

    file: str = ""
    path: str = ""
    line: int | None = None
    sheet: str = ""
    row: int | None = None
    column: int | None = None
    header: str = ""

    @property
    def cell(self) -> str:
        """The address as a spreadsheet shows it: ``C2`` for a cell, ``2:2`` for a whole row."""
        if self.row is None:
            return ""
        if self.column is None:
            return f"{self.row}:{self.row}"
        letters, number = "", self.column
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return f"{letters}{self.row}"

    def __str__(self) -> str:
        """Format the place within the file: ``/INVOIC/LIN[2]/QTY:57`` or ``Sheet!C2 (EIC OOM)``."""
        if self.path or self.line:
            return f"{self.path or '/'}:{self.line}" if self.line else self.path
        address = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{address} ({self.header})" if address and self.header else address or self.header


NOWHERE = Place()


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """An error, which refuses its message, or a warning, which travels with it.

    ``code`` is an APERAK code.
    """

    severity: Severity
    code: str
    cause: str
    text: Text
    place: Place = field(default=NOWHERE)

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR

    def in_file(self, name: str) -> Self:
        return replace(self, place=replace(self.place, file=name))

    def to_json(self) -> dict[str, Any]:
        stored = asdict(self)
        stored["place"] = {name: value for name, value in stored["place"].items() if value}
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(
            severity=Severity(stored["severity"]),
            code=stored["code"],
            cause=stored["cause"],
            text=Text(**stored["text"]),
            place=Place(**stored["place"]),
        )


@dataclass(frozen=True, slots=True)
class Cause:
    """One thing that can be wrong. The texts are ``str.format`` patterns that say what to change."""

    name: str
    code: str
    en: str = field(kw_only=True)
    sk: str = field(kw_only=True)

    def error(self, place: Place = NOWHERE, /, **values: object) -> Finding:
        return self.finding(Severity.ERROR, place, **values)

    def warning(self, place: Place = NOWHERE, /, **values: object) -> Finding:
        return self.finding(Severity.WARNING, place, **values)

    def finding(self, severity: Severity, place: Place = NOWHERE, /, **values: object) -> Finding:
        """Return a finding of this cause, with ``values`` filled into its texts.

        A value that is itself a ``Text`` is filled in in each language.
        """
        text = Text(en=_fill(self.en, "en", values), sk=_fill(self.sk, "sk", values))
        return Finding(severity=severity, code=self.code, cause=self.name, text=text, place=place)


class InvalidInputError(ValueError):
    """The input cannot be used; ``findings`` says why."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__("; ".join(f"{found.place} {found.text.en}".strip() for found in findings))
        self.findings = findings


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def _fill(pattern: str, language: str, values: dict[str, object]) -> str:
    return pattern.format_map({name: _shown(name, value, language) for name, value in values.items()})


def _shown(name: str, value: object, language: str) -> str:
    if isinstance(value, Text):
        return value.in_language(language)
    if name in _COUNTS and isinstance(value, int) and value >= _LEAST_GROUPED:
        return f"{value:,}".replace(",", " " if language == "sk" else ",")
    text = str(value)
    if len(text) > _LONGEST_QUOTED_VALUE:
        text = text[:_LONGEST_QUOTED_VALUE] + "…"
    if text.isprintable():
        return text
    # An invisible character is often the fault itself, and some break databases and terminals.
    return "".join(char if char.isprintable() else f"<U+{ord(char):04X}>" for char in text)
