"""Tells which shape of table each sheet of a file has, and reads it."""

from collections.abc import Callable
from functools import partial

from billing.quarter_hours.options import Options
from billing.quarter_hours.tables import by_day, by_point, causes
from billing.quarter_hours.tables.curves import Table
from billing.quarter_hours.tables.day_columns import find_header
from billing.quarter_hours.tables.grid import Grid
from billing.quarter_hours.tables.time_columns import find_times
from messages_app.workbooks import INTERVALS
from spreadsheets.cells import folded
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import OWN_SHEETS, Sheet
from spreadsheets.importers import Upload
from spreadsheets.reader.causes import HIDDEN_SHEET
from tsvd import Finding, InvalidInputError, Place

# A table with a column for each day is no taller than this.
_MOST_ROWS_TO_TURN = 160
_ROWS_ABOVE_A_TEMPLATE = 20
_TEMPLATE_HEADERS = {folded(INTERVALS.column(name).header) for name in ("transaction", "start", "value")}

# Takes what the clerk chose for the times.
_Reader = Callable[[str], Table]


def read_file(upload: Upload, options: Options) -> tuple[list[Table], list[Finding]]:
    """Return the file's tables, and the findings that belong to none of them."""
    tables, findings = [], []
    try:
        for sheet in open_sheets(*upload):
            grid, reader = _find(upload.name, sheet, options)
            if reader:
                table = reader(options.times)
                table.findings += grid.findings
                tables.append(table)
                if sheet.is_hidden:
                    findings.append(HIDDEN_SHEET.warning(grid.origin))
            elif sheet.height and sheet.name not in OWN_SHEETS:
                findings.append(causes.SKIPPED_SHEET.warning(grid.origin))
    except InvalidInputError as error:
        return [], list(error.findings)
    if not any(table.curves or table.findings for table in tables):
        return [], [causes.NO_TABLE.error(Place(file=upload.name))]
    return tables, findings


def has_table(upload: Upload) -> bool:
    try:
        return any(_find(upload.name, sheet, Options())[1] for sheet in open_sheets(*upload))
    except InvalidInputError:
        return False


def _find(file: str, sheet: Sheet, options: Options) -> tuple[Grid, _Reader | None]:
    grid = Grid(file, sheet, decimal_mark=options.decimal_mark)
    if any(set(map(folded, row)) >= _TEMPLATE_HEADERS for row in grid.rows[:_ROWS_ABOVE_A_TEMPLATE]):
        raise InvalidInputError(causes.A_TEMPLATE.error(grid.origin))
    if reader := _day_reader(grid):
        return grid, reader
    if found := find_times(grid):
        return grid, partial(by_point.read, grid, found)
    if sheet.height <= _MOST_ROWS_TO_TURN:
        turned = Grid(file, sheet, decimal_mark=options.decimal_mark, is_turned=True)
        return turned, _day_reader(turned)
    return grid, None


def _day_reader(grid: Grid) -> _Reader | None:
    header = find_header(grid)
    dates = by_day.date_column(grid, header) if header else None
    return partial(by_day.read, grid, header, dates) if header and dates is not None else None
