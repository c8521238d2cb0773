from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils import timezone

from billing import months
from messages_app import export_files, selectors
from participants.roles import Right
from portal.management.acting import ActingCommand
from portal.management.base import WrongCallError, iso_day, iso_month
from spreadsheets.exports.exporters import exporter_for
from spreadsheets.writer import FORMATS
from tsvd import Period


class Command(ActingCommand):
    help = "Writes what a user may see as XLSX or CSV, by the file's suffix."

    def add_arguments(self, parser: CommandParser) -> None:
        tables = [kind for kind in settings.ISFU_EXPORTERS if exporter_for(kind).headers]
        parser.add_argument("kind", choices=["messages", *tables])
        super().add_arguments(parser)
        parser.add_argument("--out", required=True, type=Path, metavar="FILE")
        when = parser.add_mutually_exclusive_group()
        when.add_argument(
            "--month", type=iso_month, metavar="YYYY-MM", help="The month in which a message's period ends."
        )
        when.add_argument(
            "--date",
            dest="day",
            type=iso_day,
            metavar="YYYY-MM-DD",
            help="The day of the category check (default: today), or one that a message's period includes.",
        )

    def handle(
        self, *args: Any, kind: str, out: Path, day: date | None, month: Period | None, **options: Any
    ) -> None:
        file_format = FORMATS.get(out.suffix.lower().removeprefix("."))
        if file_format is None:
            raise WrongCallError(f"{out}: the name must end in .xlsx or .csv.")
        if kind == "messages":
            messages = selectors.messages(*self.actors(Right.READ_MESSAGES, options))
            messages = messages.filter(start_date__lte=day, end_date__gt=day) if day else messages
            messages = selectors.of_month(messages, month) if month else messages
            write = partial(export_files.write_list, messages=messages, file_format=file_format)
        else:
            exporter = exporter_for(kind)
            if month and not exporter.takes_month:
                raise WrongCallError(f"{kind} takes no --month.")
            if day and exporter.takes_month:
                raise WrongCallError(f"{kind} takes --month, not --date.")
            parameters = {"day": str(day or timezone.localdate())}
            if month:
                parameters["month"] = months.key(month)
            rows = exporter.rows(self.actor(exporter.right, options), parameters)
            write = partial(file_format.write, title=str(exporter.title), headers=exporter.headers, rows=rows)
        with self.write_file(out) as stream:
            write(stream)
        self.stdout.write(str(out))
