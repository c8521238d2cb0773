"""“Fill in the consumer” as an upload, which gives it a preview, a progress bar and a record."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from consumers.layouts import ASSIGNMENTS
from spreadsheets.columns import Row
from spreadsheets.importers import Upload
from tsvd import Place

# In place of a category or a consumer: whatever the point has on that day when the row is applied.
KEEP = "keep"

_FIRST_LINE = b"ISFU operation: fill in the consumer\n"
_COLUMNS = ("point", "category", "consumer", "start_date")


def as_upload(eics: Iterable[str], *, name: str, category: str, consumer: str, day: date) -> Upload:
    lines = (f"{eic};{category};{consumer};{day}\n" for eic in eics)
    return Upload(name, _FIRST_LINE + "".join(lines).encode())


def is_operation(upload: Upload) -> bool:
    return upload.data.startswith(_FIRST_LINE)


def rows_of(upload: Upload) -> Iterator[Row]:
    for line in upload.data.removeprefix(_FIRST_LINE).decode(errors="replace").splitlines():
        yield _row(dict(zip(_COLUMNS, line.split(";"), strict=False)))


def _row(cells: dict[str, str]) -> Row:
    """The clerk made no file, so the place of a finding is the point."""
    kept = {name: KEEP for name in ("category", "consumer") if cells.get(name) == KEEP}
    place = Place(header=cells["point"] if cells["point"].isprintable() else "")
    row = ASSIGNMENTS.parse_row(cells | dict.fromkeys(kept), place=lambda name: place)
    return replace(row, values={**row.values, **kept})
