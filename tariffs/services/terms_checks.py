"""What can be wrong with terms.

That they cannot be priced is only a warning, since the price list may be completed later. The texts name
no OOM, so that they group.
"""

from collections.abc import Iterator
from datetime import date
from itertools import zip_longest

from consumers.services.plans import day_in_words
from spreadsheets.cells import folded
from spreadsheets.columns import Row
from tariffs.layouts.terms import TERMS
from tariffs.pricing.inputs import Basis, PriceList
from tsvd import Cause, Finding, Period

# The column that each basis takes its quantity from.
_NEEDED = {
    Basis.BREAKER: "breaker",
    Basis.CAPACITY: "capacity_kw",
    Basis.EXCESS: "capacity_kw",
    Basis.TRANSFORMER: "transformer_kva",
}

UNKNOWN_TARIFF = Cause(
    "terms-unknown-tariff",
    "100",
    en="Your price list has no tariff “{tariff}”. The OOM is not billed until it has one.",
    sk="Váš cenník nemá sadzbu „{tariff}“. Kým ju nedoplníte, OOM sa nevyfakturuje.",
)
MISSPELT_TARIFF = Cause(
    "terms-misspelt-tariff",
    "100",
    en="Your price list spells the tariff “{tariff}” as “{known}”. Write it the same way.",
    sk="Sadzba „{tariff}“ sa vo vašom cenníku volá „{known}“. Napíšte ju rovnako.",
)
NO_PRICES_YET = Cause(
    "terms-before-first-prices",
    "116",
    en="The tariff {tariff} has prices only from {day}. Earlier days cannot be billed.",
    sk="Sadzba {tariff} má ceny až od {day}. Skoršie dni sa nedajú vyfakturovať.",
)
VALUE_NEEDED = Cause(
    "terms-value-needed",
    "107",
    en="The tariff {tariff} bills by “{label}”, which is empty. The OOM is not billed without it.",
    sk="Sadzba {tariff} účtuje podľa údaja „{label}“, ktorý je prázdny. Bez neho sa OOM nevyfakturuje.",
)
DAY_TAKEN = Cause(
    "terms-day-taken",
    "118",
    en="The OOM already has other terms from this day. Correct those, or choose another day.",
    sk="OOM už má od tohto dňa iné podmienky. Opravte ich alebo zvoľte iný deň.",
)


def against_prices(row: Row, period: Period, prices: PriceList) -> Iterator[Finding]:
    """Yield what keeps the row's terms, which hold for ``period``, from being priced."""
    tariff = row.values["tariff"]
    if not (versions := prices.get(tariff)):
        if known := next((name for name in prices if folded(name) == folded(tariff)), None):
            yield MISSPELT_TARIFF.warning(row.place("tariff"), tariff=tariff, known=known)
        else:
            yield UNKNOWN_TARIFF.warning(row.place("tariff"), tariff=tariff)
        return
    if period.start_date < versions[0].start_date:
        day = day_in_words(versions[0].start_date)
        yield NO_PRICES_YET.warning(row.place("start_date"), tariff=tariff, day=day)
    needed = {
        _NEEDED[item.basis]
        for version, following in zip_longest(versions, versions[1:])
        if period.overlaps(Period(version.start_date, following.start_date if following else date.max))
        for item in version.items
        if item.basis in _NEEDED
    }
    for name in sorted(needed):
        if row.values[name] is None:
            yield VALUE_NEEDED.warning(row.place(name), tariff=tariff, label=TERMS.column(name).label)
