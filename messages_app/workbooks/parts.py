"""Helpers that all layouts use to build a message from rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from messages_app.workbooks.grouping import Group
from spreadsheets.columns import Row
from tsvd import Cause, Finding, Message, Period, Text

REVERSED_PERIOD = Cause(
    "row-reversed-period",
    "116",
    en="The period ends on {last}, before it begins on {first}. Check both dates.",
    sk="Obdobie sa končí {last}, teda skôr, než sa začína ({first}). Skontrolujte oba dátumy.",
)
RESULT_TOO_LONG = Cause(
    "row-result-too-long",
    "100",
    en="The computed value {value} is longer than the {limit} characters that a message can hold. "
    "Check the numbers that it comes from.",
    sk="Vypočítaná hodnota {value} je dlhšia ako {limit} znakov, ktoré sa zmestia do správy. "
    "Skontrolujte čísla, z ktorých vychádza.",
)


@dataclass(frozen=True, slots=True)
class Recipe:
    """How the rows of one layout become a message.

    ``content`` checks a message's rows as far as their readable cells allow, and adds what it finds to the
    list it gets. If they are valid, it gives the period and the fields that only ``message_type`` has.
    """

    message_type: type[Message]
    content: Callable[[Group, list[Finding]], dict[str, Any] | None]
    # The column that names a line, where the warning about a repeated row is placed. None for no warning.
    line_column: str | None
    most_rows: int = 35_000


_period = lru_cache(maxsize=1024)(Period.inclusive)


def period_of(row: Row, findings: list[Finding]) -> Period | None:
    first, last = row.values.get("first_date"), row.values.get("last_date")
    if first is None or last is None:
        return None
    if last < first:
        findings.append(REVERSED_PERIOD.error(row.place("last_date"), first=_day(first), last=_day(last)))
        return None
    return _period(first, last)


def span(periods: Iterable[Period | None]) -> Period:
    starts, ends = zip(*((period.start_date, period.end_date) for period in periods if period), strict=True)
    return Period(min(starts), max(ends))


def check_length(value: Decimal, row: Row, column: str, *, limit: int, findings: list[Finding]) -> None:
    text = str(value)
    if len(f"{value:f}" if "E" in text else text) > limit:
        findings.append(RESULT_TOO_LONG.error(row.place(column), value=in_words(value), limit=limit))


def in_words(value: Decimal) -> Text:
    """Format a number for the text of a finding, in both languages."""
    return Text(en=f"{value:f}", sk=f"{value:f}".replace(".", ","))


def _day(day: date) -> str:
    return f"{day.day}. {day.month}. {day.year}"
