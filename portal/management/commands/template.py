"""``isfu template``: writes an empty template."""

import io
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from messages_app.workbooks import LAYOUTS
from portal.management.base import PortalCommand, WrongCallError
from spreadsheets.blank import template
from spreadsheets.writer import write_csv


class Command(PortalCommand):
    help = "Writes an empty template, as XLSX or CSV by the suffix of the file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(LAYOUTS))
        parser.add_argument("--out", required=True, type=Path, metavar="FILE")

    def handle(self, *args: Any, kind: str, out: Path | str, language: str, **options: Any) -> None:
        layout, path = LAYOUTS[kind], Path(out)
        match path.suffix.lower():
            case ".xlsx":
                data = template(layout, language=language)
            case ".csv":
                stream = io.BytesIO()
                write_csv(stream, headers=[column.header for column in layout.columns], rows=())
                data = stream.getvalue()
            case _:
                raise WrongCallError(f"{path}: the name must end in .xlsx or .csv.")
        with self.write_file(path) as file:
            file.write(data)
        self.stdout.write(str(path))
