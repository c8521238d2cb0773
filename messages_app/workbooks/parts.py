"""What invoices and readings share on their way from rows to a message."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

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
    """How the rows of one layout become a message. Both steps add what they find to the list they get.

    ``part`` checks a row as far as its readable cells allow, and gives its line if the row is valid.
    ``message`` gets all the rows of a message, their lines, and the fields that every message has.
    """

    part: Callable[[Row, Period | None, list[Finding]], Any]
    message: Callable[[Sequence[Row], tuple[Any, ...], dict[str, Any], list[Finding]], Message]
    # The column that names a line, where a finding about the whole line is placed.
    line_column: str


_period = lru_cache(maxsize=1024)(Period.inclusive)


def period_of(row: Row, findings: list[Finding]) -> Period | None:
    first, last = row.values.get("first_date"), row.values.get("last_date")
    if first is None or last is None:
        return None
    if last < first:
        findings.append(REVERSED_PERIOD.error(row.place("last_date"), first=_day(first), last=_day(last)))
        return None
    return _period(first, last)


def check_length(value: Decimal, row: Row, column: str, *, limit: int, findings: list[Finding]) -> None:
    if len(f"{value:f}") > limit:
        findings.append(RESULT_TOO_LONG.error(row.place(column), value=in_words(value), limit=limit))


def in_words(value: Decimal) -> Text:
    """A number for the text of a finding."""
    return Text(en=f"{value:f}", sk=f"{value:f}".replace(".", ","))


def _day(day: date) -> str:
    return f"{day.day}. {day.month}. {day.year}"
