from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from portal.management.acting import ActingCommand
from portal.management.base import BadInputError, WrongCallError, iso_day
from spreadsheets import runner
from spreadsheets import services as jobs
from spreadsheets.models import Job
from summaries import einvoice, files, selectors
from summaries.forms import ParticularsForm
from summaries.issuing import billing_details
from summaries.issuing.importer import describe
from summaries.issuing.particulars import Particulars
from summaries.issuing.services import create_job
from summaries.models import Summary

_DAYS = {
    "--issue-date": "The date of issue (default: today).",
    "--supply-date": "The date of supply (default: the last day that is billed).",
    "--due-date": "The due date (default: 14 days after the date of issue).",
    "--cut-off": "Take the documents accepted up to this day (default: up to now).",
}


class Command(ActingCommand):
    help = "Issues a supplier's summary invoice and writes its files. A number in use only writes them again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--supplier", required=True, metavar="EIC")
        parser.add_argument("--number", required=True, metavar="TEXT", help="The invoice's number.")
        super().add_arguments(parser)
        parser.add_argument(
            "--out", required=True, type=Path, metavar="DIR", help="The folder for the files."
        )
        for flag, text in _DAYS.items():
            parser.add_argument(flag, type=iso_day, metavar="YYYY-MM-DD", help=text)
        parser.add_argument("--variable-symbol", metavar="DIGITS", help="Default: the digits of the number.")
        parser.add_argument("--advances", metavar="EUROS", help="The advances paid, with VAT.")

    def handle(self, *args: Any, out: Path, **options: Any) -> None:
        actor = self.actors(Right.SEND_BILLING_DATA, options)[0]
        supplier = selectors.suppliers().filter(eic=options["supplier"]).first()
        if supplier is None:
            raise WrongCallError(f"There is no supplier {options['supplier']!r}.")
        particulars = _particulars(options)
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WrongCallError(f"{out}: {error.strerror}") from error
        numbered = Summary.visible_to(actor).filter(supplier=supplier, number=particulars.number)
        if summary := numbered.first():
            summary = billing_details.add_missing(summary, actor=actor)
            outcome = _("Issued before, and only exported – %(result)s")
        else:
            self._issue(actor, supplier, particulars)
            summary, outcome = numbered.first(), _("Done – %(result)s")
        if summary is None:
            raise BadInputError(_("Nothing was issued: summaries hold every document up to the cut-off."))
        self.stdout.write(outcome % {"result": describe(summary.invoice)})
        self._write(summary, out)

    def _issue(self, actor: Actor, supplier: Participant, particulars: Particulars) -> None:
        job = create_job(actor, supplier, particulars, now=timezone.now(), needs_e_invoice=True)
        runner.run_to_end(job, actor=actor)
        self.report(row.finding for row in job.findings.iterator())
        if job.error_count:
            jobs.discard(job, actor=actor, now=timezone.now())
            raise BadInputError(_("There are errors, and nothing has been sent or saved."))
        if job.state != Job.State.DONE:
            raise CommandError(f"The summary was taken over in the portal: {job.get_absolute_url()}")

    def _write(self, summary: Summary, folder: Path) -> None:
        obstacles = einvoice.missing_details(summary.invoice)
        for name, write in files.WRITERS.items():
            if name == files.E_INVOICE and obstacles:
                continue
            with self.write_file(folder / name) as stream:
                write(stream, summary)
            self.stdout.write(str(folder / name))
        if obstacles:
            self.report(obstacles)
            raise BadInputError(_("This summary cannot be made into an e-invoice."))


def _particulars(options: dict[str, Any]) -> Particulars:
    given = {name: options[name] for name in ParticularsForm.base_fields if options[name] is not None}
    dates = ParticularsForm.default_dates(timezone.localdate(), issue_date=options["issue_date"])
    form = ParticularsForm(dates | given)
    if not form.is_valid():
        faults = (
            f"--{name.replace('_', '-')}: {' '.join(map(str, texts))}" for name, texts in form.errors.items()
        )
        raise WrongCallError("\n".join(faults))
    return form.particulars()
