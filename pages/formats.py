"""Formats numbers, dates and texts for the active language."""

from datetime import date, datetime
from decimal import Decimal

from django.utils import dateformat, timezone
from django.utils.translation import get_language

from tsvd import UNITS, Period, Place, Text

NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"


def _is_english() -> bool:
    return (get_language() or "").startswith("en")


def text(both: Text | dict[str, str] | str) -> str:
    """Return a ``Text`` in the active language.

    It also takes a ``Text`` as JSON stores it, and a string that is the same in both languages.
    """
    if isinstance(both, str):
        return both
    return (Text(**both) if isinstance(both, dict) else both).in_language(get_language())


def decimal_mark() -> str:
    return "." if _is_english() else ","


def number(value: Decimal | int, *, least_places: int = 0) -> str:
    """Format a number without rounding it.

    Thousands are spaced in English too, so a comma is never read two ways.
    """
    whole, _, fraction = f"{Decimal(value):,f}".partition(".")
    whole = whole.replace(",", NO_BREAK_SPACE)
    fraction = fraction.rstrip("0").ljust(least_places, "0")
    return f"{whole}{decimal_mark()}{fraction}" if fraction else whole


def money(value: Decimal) -> str:
    return number(value, least_places=2)


def six_places(value: Decimal) -> str:
    return number(value, least_places=6)


def day(value: date) -> str:
    return dateformat.format(value, "j M Y" if _is_english() else "j. n. Y").replace(" ", NO_BREAK_SPACE)


def typed_day(value: date) -> str:
    return dateformat.format(value, "j.n.Y")


def moment(value: datetime) -> str:
    local = timezone.localtime(value)
    return f"{day(local.date())}{NO_BREAK_SPACE}{local:%H:%M}"


def period(value: Period) -> str:
    if value.days == 1:
        return day(value.start_date)
    return f"{day(value.start_date)} – {day(value.last_date)}"


def short_period(value: Period) -> str:
    """Format a period for a list, with the year only once if both days share it."""
    if value.days == 1 or value.start_date.year != value.last_date.year:
        return period(value)
    return f"{day(value.start_date).rpartition(NO_BREAK_SPACE)[0]} – {day(value.last_date)}"


def place(value: Place) -> str:
    """A whole row is named in words, since few know a spreadsheet's ``2:2``."""
    if value.row is None or value.column is not None:
        return str(value)
    row = f"{'row' if _is_english() else 'riadok'} {value.row}"
    address = f"{value.sheet}, {row}" if value.sheet else row
    return f"{address} ({value.header})" if value.header else address


def unit(code: str) -> str:
    return text(UNITS[code].symbol) if code in UNITS else code


def currency(code: str) -> str:
    return "€" if code == "EUR" else code


def measure(value: tuple[Decimal, str]) -> str:
    """Format a pair of a number and a unit code as the number with the unit's symbol."""
    return f"{number(value[0])}{NO_BREAK_SPACE}{unit(value[1])}"


def age(since: datetime) -> str:
    """Format the time since a moment in its two largest units, whose symbols suit both languages."""
    hours, minutes = divmod(max(0, int((timezone.now() - since).total_seconds())) // 60, 60)
    days, hours = divmod(hours, 24)
    return f"{days} d {hours} h" if days else f"{hours} h {minutes} min" if hours else f"{minutes} min"
