"""The template for quarter-hours, with a row for each one of a period."""

from collections.abc import Iterator, Mapping

import tsvd

# A year with its leap day.
LONGEST_PERIOD_DAYS = 366


def quarter_hour_rows(period: tsvd.Period, cells: Mapping[str, str]) -> Iterator[dict[str, object]]:
    """``cells`` are repeated in every row, by column name."""
    for start_at in tsvd.quarter_hours(period):
        yield {"transaction": "890", **cells, "start": start_at}
