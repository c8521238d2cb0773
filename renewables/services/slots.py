"""Splits an upload into slots: its days and months, which share no line and no statement."""

from collections import defaultdict
from collections.abc import Sequence

import tsvd
from renewables.services.rows import counts_as_daily
from spreadsheets.reader.packed import KeptRow, column_of

# A slot is held whole, since its summaries are of all its rows. The country has a few thousand plants.
MOST_ROWS = 25_000


def by_slot(rows: Sequence[KeptRow]) -> list[list[KeptRow]]:
    """Return the rows of each daily and each monthly evaluation, in the order of their periods."""
    slots: defaultdict[tsvd.Period, list[KeptRow]] = defaultdict(list)
    columns = (column_of(rows, name) for name in ("evaluation", "first_date", "last_date"))
    for row, evaluation, first, last in zip(rows, *columns, strict=True):
        is_daily = counts_as_daily(evaluation, first, last)
        slots[tsvd.Period.inclusive(first, first) if is_daily else tsvd.Period.month_of(first)].append(row)
    return [slots[each] for each in sorted(slots)]
