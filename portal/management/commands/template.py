"""``isfu template``: writes an empty template."""

import io
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

import tsvd
from messages_app.catalogue import LAYOUTS
from messages_app.workbooks import INTERVALS
from messages_app.workbooks.intervals import LONGEST_PERIOD_DAYS, quarter_hour_rows
from portal.management.base import PortalCommand, WrongCallError, iso_day
from spreadsheets.template_workbooks import template
from spreadsheets.writer import write_csv


class Command(PortalCommand):
    help = "Writes an empty template, as XLSX or CSV by the suffix of the file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(LAYOUTS))
        parser.add_argument("--out", required=True, type=Path, metavar="FILE")
        for flag, name in (("--from", "first_day"), ("--to", "last_day")):
            about = "With the other, fills `intervals` with the quarter-hours of these days."
            parser.add_argument(flag, dest=name, type=iso_day, metavar="YYYY-MM-DD", help=about)

    def handle(self, *args: Any, kind: str, out: Path | str, language: str, **options: Any) -> None:
        layout, path = LAYOUTS[kind], Path(out)
        rows = _prefilled(kind, options["first_day"], options["last_day"])
        match path.suffix.lower():
            case ".xlsx":
                data = template(layout, language=language, rows=rows)
            case ".csv":
                stream = io.BytesIO()
                cells = ([row.get(column.name) for column in layout.columns] for row in rows)
                write_csv(stream, headers=[column.header for column in layout.columns], rows=cells)
                data = stream.getvalue()
            case _:
                raise WrongCallError(f"{path}: the name must end in .xlsx or .csv.")
        with self.write_file(path) as file:
            file.write(data)
        self.stdout.write(str(path))


def _prefilled(kind: str, first_day: date | None, last_day: date | None) -> Iterable[Mapping[str, object]]:
    if not (first_day or last_day):
        return ()
    if kind != INTERVALS.name or not (
        first_day and last_day and 0 <= (last_day - first_day).days < LONGEST_PERIOD_DAYS
    ):
        raise WrongCallError("--from and --to go together, with `intervals`, and span a year at most.")
    return quarter_hour_rows(tsvd.Period.inclusive(first_day, last_day), {})
