"""A sheet of raw cells, whatever file it came from, and the limits on its size."""

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass
from datetime import date

from spreadsheets.cells import EPOCH_1900
from tsvd import Cause

MEGABYTE = 1024 * 1024
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
# Half a million rows of data, with room for a title, a header and a sheet of help.
MAX_ROWS = 501_000
MAX_CELLS = 10_020_000

# Sheets that the portal itself adds to a workbook, and that hold no data.
HELP_SHEET = "Návod"
LISTS_SHEET = "Zoznamy"
FINDINGS_SHEET = "Nájdené chyby"
OWN_SHEETS = (HELP_SHEET, LISTS_SHEET, FINDINGS_SHEET)

TOO_LARGE = Cause(
    "workbook-too-large",
    "118",
    en="The file holds more than {limit} MB of data. Split it into smaller files.",
    sk="Súbor obsahuje viac ako {limit} MB údajov. Rozdeľte ho na menšie súbory.",
)
TOO_MANY_CELLS = Cause(
    "workbook-too-many-cells",
    "118",
    en="The data reach as far as here, beyond the limit of 500,000 rows or 10 million cells. "
    "Delete this cell if it is a stray one, or split the file.",
    sk="Údaje siahajú až sem, za hranicu 500 000 riadkov alebo 10 miliónov buniek. "
    "Ak je táto bunka vyplnená omylom, vymažte ju, inak súbor rozdeľte.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Sheet:
    """One sheet of a file, as rows of raw cells.

    ``rows`` gives every row from the first, each from column A, and can be called again. An empty cell is an
    empty string. A CSV file is one sheet with no name and a ``delimiter``. ``decimal_mark`` is the one that
    the kind of file implies, if any. Row numbers count from 1.
    """

    name: str
    height: int
    rows: Callable[[], Iterator[list[object]]]
    delimiter: str = ""
    decimal_mark: str = ""
    ends_in_mid_line: bool = False
    epoch: date = EPOCH_1900
    is_hidden: bool = False
    hidden_rows: Set[int] = frozenset()
