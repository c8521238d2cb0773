from argparse import ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.quarter_hours.forms import TableOptionsForm
from billing.quarter_hours.importer import QuarterHourImporter
from billing.quarter_hours.options import UNITS, Times
from billing.sheets import ReadsSheets
from consumers.importers import ConsumerImporter
from messages_app.services import delivery
from pages.forms import DayField
from participants.actors import Actor
from portal.management.acting import ActingCommand
from portal.management.base import BadInputError, WrongCallError
from spreadsheets import runner, services
from spreadsheets.importers import Importer, Upload, importer_for, kinds_with_upload_page
from spreadsheets.models import Job
from tsvd import has_errors

# These arguments go into the options of the job as they are.
_SHEET_OPTIONS = ("date", "map", "split_by_days")
_QUARTER_HOUR_OPTIONS = ("point", "unit", "register", "times", "sends_readings")


class Command(ActingCommand):
    help = "Runs the upload page's job, confirmed and to its end, with no worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=kinds_with_upload_page())
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        super().add_arguments(parser)
        parser.add_argument("--dry-run", action="store_true", help="Only check; write nothing.")
        parser.add_argument(
            "--out",
            type=Path,
            metavar="FILE",
            help="For consumers: write the rows with their EICs (.xlsx, .csv) or the 752s (.xml, .zip).",
        )
        parser.add_argument(
            "--date", type=_day, metavar="DAY", help="For meter-states: the date of rows that have none."
        )
        parser.add_argument(
            "--map",
            type=_pair,
            action="append",
            metavar="HEADER=COLUMN",
            help="For meter-states: read this header or letter as that column of the template; - skips it.",
        )
        parser.add_argument(
            "--split-by-days",
            action="store_true",
            help="For meter-states: split by days where a supplier's last day has no state.",
        )
        table = parser.add_argument_group("for quarter-hours")
        table.add_argument(
            "--oom", dest="point", metavar="OOM", help="The EIC, name or meter, unless the table names it."
        )
        table.add_argument("--unit", choices=list(UNITS), help="The unit of the values.")
        table.add_argument("--register", help="The register, unless the headers name it.")
        table.add_argument("--times", choices=[each.value for each in Times], help="Guessed if left out.")
        table.add_argument(
            "--readings", dest="sends_readings", action="store_true", help="Also send the sums as 810s."
        )

    def handle(
        self, *args: Any, kind: str, files: list[Path], dry_run: bool, out: Path | None, **options: Any
    ) -> None:
        uploads = [Upload(path.name, self.read_file(path)) for path in files]
        importer = importer_for(kind)
        chosen = {name: options[name] for name in _SHEET_OPTIONS if options[name]}
        if chosen and not isinstance(importer, ReadsSheets):
            raise WrongCallError("--date, --map and --split-by-days go with meter-states.")
        if for_table := {name: options[name] for name in _QUARTER_HOUR_OPTIONS if options[name]}:
            chosen = _table_options(importer, for_table)
        if out:
            if dry_run or not isinstance(importer, ConsumerImporter):
                raise WrongCallError("--out goes with consumers, and not with --dry-run.")
            if _suffix(out) not in (suffixes := importer.result_suffixes(uploads)):
                endings = " or ".join(f".{suffix}" for suffix in suffixes)
                raise WrongCallError(f"{out}: for the answer to these files, the name must end in {endings}.")
        actor = self.actors(importer.right, options)[0]
        (self._check if dry_run else self._apply)(kind, uploads, actor, chosen)
        if out and (result := importer.result(uploads, actor=actor, now=timezone.now(), suffix=_suffix(out))):
            with self.write_file(out) as stream:
                result.write(stream)

    def _check(self, kind: str, uploads: list[Upload], actor: Actor, options: dict[str, Any]) -> None:
        importer = importer_for(kind).with_options(options)
        content = importer.read(uploads, actor=actor, now=timezone.now(), progress=lambda share: None)
        review = importer.review(content, actor=actor)
        self.report(review.findings)
        if has_errors(review.findings):
            raise BadInputError(_("There are errors, and nothing has been sent or saved."))
        self.stdout.write(_("Checked only – %(result)s") % {"result": importer.describe(review.summary)})

    def _apply(self, kind: str, uploads: list[Upload], actor: Actor, options: dict[str, Any]) -> None:
        job = services.start_import(
            actor=actor, kind=kind, uploads=uploads, now=timezone.now(), options=options
        )
        runner.run_to_end(job, actor=actor)
        self.report(row.finding for row in job.findings.iterator())
        if job.error_count:
            services.discard(job, actor=actor, now=timezone.now())
            raise BadInputError(_("There are errors, and nothing has been sent or saved."))
        if job.state != Job.State.DONE:
            raise CommandError(f"The upload was taken over in the portal: {job.get_absolute_url()}")
        delivery.deliver_all(clock=timezone.now)
        self.stdout.write(_("Done – %(result)s") % {"result": importer_for(kind).describe(job.summary)})


def _table_options(importer: Importer[Any], given: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(importer, QuarterHourImporter):
        raise WrongCallError("--oom, --unit, --register, --times and --readings go with quarter-hours.")
    form = TableOptionsForm(given)
    if not form.is_valid():
        raise WrongCallError(" ".join(str(error) for errors in form.errors.values() for error in errors))
    return form.options()


def _day(text: str) -> str:
    try:
        day: date = DayField().clean(text)
    except ValidationError:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2026-01-31 or 31.1.2026") from None
    return day.isoformat()


def _pair(text: str) -> list[str]:
    header, sign, column = text.rpartition("=")
    if not (sign and header and text.isprintable()):
        raise ArgumentTypeError(f"{text!r} is not of the form HEADER=COLUMN")
    return [header, column]


def _suffix(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
