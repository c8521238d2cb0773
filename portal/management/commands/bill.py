from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from billing import previews
from billing.runs.running import Order, Run
from billing.runs.services import create_run
from core.garbage_collection import collecting_seldom
from messages_app.services import delivery
from pages import formats
from participants.actors import Actor
from participants.roles import Right
from portal.management.acting import ActingCommand
from portal.management.base import BadInputError, iso_month
from spreadsheets import runner, services
from spreadsheets.models import Job
from tsvd import Finding, Period


class Command(ActingCommand):
    help = "Bills a month: sends its new invoices, and corrects or cancels those that differ now."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--month", required=True, type=iso_month, metavar="YYYY-MM", help="The month to bill."
        )
        super().add_arguments(parser)
        parser.add_argument("--dry-run", action="store_true", help="Only say what would be sent.")

    def handle(self, *args: Any, month: Period, dry_run: bool, **options: Any) -> None:
        actor = self.actors(Right.SEND_BILLING_DATA, options)[0]
        (self._check if dry_run else self._send)(month, actor)

    def _check(self, month: Period, actor: Actor) -> None:
        # A preview stores its rows for the pages. Nobody will open these.
        with transaction.atomic(), collecting_seldom():
            review = Run(Order(month=month, now=timezone.now()), actor=actor).review({})
            self._tell(_("Checked only – %(result)s"), review.summary["preview"], review.findings, actor)
            transaction.set_rollback(True)

    def _send(self, month: Period, actor: Actor) -> None:
        job = create_run(actor, month, now=timezone.now())
        runner.run_to_end(job, actor=actor)
        findings = (row.finding for row in job.findings.iterator())
        if job.error_count:
            self.report(findings)
            services.discard(job, actor=actor, now=timezone.now())
            raise BadInputError(_("There are errors, and nothing has been sent or saved."))
        if job.state != Job.State.DONE:
            raise CommandError(f"The run was taken over in the portal: {job.get_absolute_url()}")
        delivery.deliver_all(clock=timezone.now)
        self._tell(_("Done – %(result)s"), job.summary["preview"], findings, actor)

    def _tell(self, outcome: str, preview: dict[str, Any], findings: Iterable[Finding], actor: Actor) -> None:
        self.report(findings)
        for entry in previews.left_out_of(preview, actor):
            line = _("%(point)s: left out. %(reason)s")
            shown = {"point": entry.eic, "reason": formats.text(entry.detail)}
            self.stderr.write(line % shown, style_func=self.style.WARNING)
        self.stdout.write(outcome % {"result": previews.describe(preview)})
        for other in preview["other_months"]:
            line = _(
                "Invoices to be corrected in %(month)s: %(count)s. Difference without VAT: %(amount)s €."
            )
            self.stdout.write(line % (other | {"amount": formats.money(Decimal(other["difference"]))}))
