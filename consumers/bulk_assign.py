"""Turns the “Fill in the consumer” form into an upload, so it gets a preview, a progress bar and a record."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from consumers.layouts import ASSIGNMENTS
from consumers.services.plans import day_in_words
from spreadsheets.columns import Row
from spreadsheets.importers import Upload
from tsvd import Cause, Finding, Place

# In place of a category or a consumer: whatever the point has on that day when the row is applied.
KEEP = "keep"

_FIRST_LINE = b"ISFU operation: fill in the consumer\n"
_COLUMNS = ("point", "category", "consumer", "start_date")
_LEFT_OUT = re.compile(r"left out;(?P<point>[0-9A-Z-]{16});(?P<day>[0-9. ]{10,12})")

LEFT_OUT = Cause(
    "assignment-left-out",
    "100",
    en="The OOM {point} is left out, because by the registry you do not supply it on {day}.",
    sk="OOM {point} sa vynechá, pretože podľa evidencie nie ste {day} jeho dodávateľom.",
)


def as_upload(
    eics: Iterable[str], *, name: str, category: str, consumer: str, day: date, left_out: Iterable[str] = ()
) -> Upload:
    lines = [f"{eic};{category};{consumer};{day}\n" for eic in eics]
    lines += (f"left out;{eic};{day_in_words(day)}\n" for eic in left_out)
    return Upload(name, _FIRST_LINE + "".join(lines).encode())


def is_operation(upload: Upload) -> bool:
    return upload.data.startswith(_FIRST_LINE)


def rows_of(upload: Upload) -> Iterator[Row]:
    for line in _lines(upload):
        if not _LEFT_OUT.fullmatch(line):
            yield _row(dict(zip(_COLUMNS, line.split(";"), strict=False)))


def left_out_of(upload: Upload) -> Iterator[Finding]:
    """Yield a warning for each point that was chosen but is not filled in."""
    for match in filter(None, map(_LEFT_OUT.fullmatch, _lines(upload))):
        yield LEFT_OUT.warning(Place(header=match["point"]), **match.groupdict())


def _lines(upload: Upload) -> list[str]:
    return upload.data.removeprefix(_FIRST_LINE).decode(errors="replace").splitlines()


def _row(cells: dict[str, str]) -> Row:
    """Parse one line into a row. The clerk made no file, so the place of a finding is the point."""
    kept = {name: KEEP for name in ("category", "consumer") if cells.get(name) == KEEP}
    place = Place(header=cells["point"] if cells["point"].isprintable() else "")
    row = ASSIGNMENTS.parse_row(cells | dict.fromkeys(kept), place=lambda name: place)
    return replace(row, values={**row.values, **kept})
