from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from billing import months
from messages_app import export_files, selectors
from messages_app.lines import selectors as line_selectors
from messages_app.lines import services as line_services
from messages_app.lines.exporters import EXPORTERS as LINE_EXPORTERS
from messages_app.lines.exporters import LineExporter
from messages_app.models import LineExport
from participants.actors import Actor
from participants.roles import Right
from portal.management.acting import ActingCommand
from portal.management.base import BadInputError, WrongCallError, iso_day, iso_month
from spreadsheets.exports.exporters import exporter_for
from spreadsheets.exports.records import one_by_one
from spreadsheets.writer import FORMATS, FileFormat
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
        numbered = parser.add_mutually_exclusive_group()
        numbered.add_argument(
            "--new", action="store_true", help="Only the lines that are new since the company's last export."
        )
        numbered.add_argument(
            "--again", type=int, metavar="NUMBER", help="The export of new lines that has this number."
        )

    def handle(
        self, *args: Any, kind: str, out: Path, day: date | None, month: Period | None = None, **options: Any
    ) -> None:
        file_format = FORMATS.get(out.suffix.lower().removeprefix("."))
        if file_format is None:
            raise WrongCallError(f"{out}: the name must end in .xlsx or .csv.")
        is_new, number = options.get("new"), options.get("again")
        if is_new or number is not None:
            if kind not in LINE_EXPORTERS:
                raise WrongCallError(f"--new and --again are for {' and '.join(LINE_EXPORTERS)}.")
            if day or (month and not is_new):
                raise WrongCallError("--new takes no --date, and --again neither --date nor --month.")
            actor = self.actor(LineExporter.right, options)
            self._write_numbered(LINE_EXPORTERS[kind], actor, out, file_format, month=month, number=number)
            return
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

    def _write_numbered(
        self,
        exporter: LineExporter,
        actor: Actor,
        out: Path,
        file_format: FileFormat,
        *,
        month: Period | None,
        number: int | None,
    ) -> None:
        """Write the export of new lines that has ``number``, or with none make the next."""
        # The file is opened first, so that a wrong path uses no number up.
        with self.write_file(out) as stream:
            export = _next(exporter, actor, month) if number is None else _earlier(exporter, actor, number)
            entries = one_by_one(line_selectors.entries_of(export)) if export else ()
            exporter.write(
                stream, exporter.export_rows(export, entries, actor) if export else (), file_format
            )
        if export:
            line_services.record_download(export, actor=actor, now=timezone.now())
        self.stderr.write(_outcome(export), style_func=str)
        self.stdout.write(str(out))


def _next(exporter: LineExporter, actor: Actor, month: Period | None) -> LineExport | None:
    selection = line_selectors.LineSearch.of_month(month, actor)
    try:
        return line_services.export_new(exporter.table, selection, actor=actor, now=timezone.now())
    except line_services.NotDownloadedError as error:
        text = _(
            "Export no. %(number)s by %(user)s has not been downloaded. Fetch it with --again %(number)s."
        )
        raise BadInputError(text % {"number": error.export.number, "user": error.export.created_by}) from None


def _earlier(exporter: LineExporter, actor: Actor, number: int) -> LineExport:
    export = line_selectors.exports(exporter.table, actor).filter(number=number).first()
    if export is None:
        raise WrongCallError(f"There is no export of {exporter.table.kind} with the number {number}.")
    return export


def _outcome(export: LineExport | None) -> str:
    if export is None:
        return _("Nothing is new in this search")
    text = _("Export no. %(number)s, messages: %(count)s.")
    told = [text % {"number": export.number, "count": export.message_count}]
    if export.message_count == line_services.MOST_MESSAGES:
        text = _("One export holds at most %(count)s messages. Any others stay new for the next.")
        told.append(text % {"count": export.message_count})
    return " ".join(told)
