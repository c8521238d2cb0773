"""Turns gaps in the data into prefilled rows of a template."""

from collections.abc import Iterable, Iterator

from complaints.models import Wanted
from messages_app.workbooks import INVOICES, READINGS
from reports.selectors.completeness import CODES
from reports.selectors.gaps import Gap

LAYOUTS = {Wanted.READINGS: READINGS, Wanted.INVOICE: INVOICES}
# More would make a file too large to upload. The next download has the rest.
MOST_SUPPLIES = 50_000


def rows_for(gaps: Iterable[Gap], wanted: Wanted) -> Iterator[dict[str, object]]:
    """Yield the template's rows for the gaps.

    Readings get a row for each register that the point last had.
    """
    for gap in gaps:
        if gap.wanted not in (wanted, Wanted.BOTH):
            continue
        envelope: dict[str, object] = {
            "transaction": CODES[wanted][0],
            "point": gap.supply.point.eic,
            "recipient": gap.supply.supplier.eic,
            "first_date": gap.period.start_date,
            "last_date": gap.period.last_date,
        }
        if wanted is Wanted.READINGS and gap.registers:
            yield from (
                envelope | {"register": register, "meter": meter} for register, meter in gap.registers
            )
        else:
            yield envelope
