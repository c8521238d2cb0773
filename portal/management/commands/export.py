from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from messages_app import exports, selectors
from participants.roles import Right
from portal.management.acting import ActingCommand
from portal.management.base import WrongCallError, iso_day
from spreadsheets.writer import FORMATS


class Command(ActingCommand):
    help = "Writes what a user may see as XLSX or CSV, by the file's suffix."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=["messages"])
        super().add_arguments(parser)
        parser.add_argument("--out", required=True, type=Path, metavar="FILE")
        parser.add_argument(
            "--date",
            dest="day",
            type=iso_day,
            metavar="YYYY-MM-DD",
            help="Only messages whose period includes this day.",
        )

    def handle(self, *args: Any, out: Path, day: date | None, **options: Any) -> None:
        file_format = FORMATS.get(out.suffix.lower().removeprefix("."))
        if file_format is None:
            raise WrongCallError(f"{out}: the name must end in .xlsx or .csv.")
        messages = selectors.messages(*self.actors(Right.READ_MESSAGES, options))
        if day:
            messages = messages.filter(start_date__lte=day, end_date__gt=day)
        with self.write_file(out) as stream:
            exports.write_list(stream, messages, file_format=file_format)
        self.stdout.write(str(out))
