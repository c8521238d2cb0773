"""The codes of countries."""

from functools import cache
from importlib.resources import files


def is_country(code: str) -> bool:
    """Return whether ISO 3166-1 has this code of two capital letters."""
    return code in _codes()


@cache
def _codes() -> frozenset[str]:
    rows = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8").splitlines()
    return frozenset(row.partition("\t")[0] for row in rows if row and not row.startswith("#"))
