"""What a batch of rows would do to the registry."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from spreadsheets.columns import Row
from tsvd import Cause, Finding, Text

CONTRADICTION = Cause(
    "row-contradicts",
    "118",
    en="This row says something else about {subject} than {other} does. Keep only one.",
    sk="Tento riadok uvádza o {subject} niečo iné ako {other}. Ponechajte len jeden.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class RegistryChange:
    """One line of a preview. ``before`` is empty for what is new."""

    subject: str
    day: date | None = None
    last_day: date | None = None
    before: tuple[Text | str, ...] = ()
    after: tuple[Text | str, ...]
    is_late: bool = False

    def __str__(self) -> str:
        """Describe the change in English, for the audit log."""
        days = (f" from {self.day}" if self.day else "") + (f" to {self.last_day}" if self.last_day else "")
        before, after = (
            " / ".join(part if isinstance(part, str) else part.en for part in parts)
            for parts in (self.before, self.after)
        )
        return f"{self.subject}{days}: {before or 'none'} → {after}"


@dataclass
class RegistryPlan:
    changes: list[RegistryChange] = field(default_factory=list)
    unchanged: int = 0
    findings: list[Finding] = field(default_factory=list)

    def distinct(
        self, rows: Iterable[Row], key: Callable[[Row], tuple[Hashable, ...]], *, column: str
    ) -> Iterator[Row]:
        """Yield the first row of each key. A copy of it is skipped, and a row that differs is an error."""
        first_rows: dict[Hashable, Row] = {}
        for row in rows:
            first = first_rows.setdefault(key(row), row)
            if first is row:
                yield row
            elif first.values == row.values:
                self.unchanged += 1
            else:
                other = first.place(column)
                where = (
                    other.cell
                    if other.file == row.place(column).file
                    else f"{other.file} {other.cell}".strip()
                )
                self.findings.append(CONTRADICTION.error(row.place(column), subject=key(row)[0], other=where))


def day_in_words(day: date) -> str:
    return f"{day.day}. {day.month}. {day.year}"
