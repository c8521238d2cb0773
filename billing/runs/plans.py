"""``Plan``: what the run would send for one OOM, supplier and period, or why it sends nothing."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

import tsvd
from billing.runs.billed import NO_MONEY, Billed
from consumers.models import MeteringPoint
from messages_app.cases.documents import Document
from tariffs.pricing import Priced


class Action(TextChoices):
    NOTHING = "nothing", _("Billed, no change")
    INVOICE = "invoice", _("New invoice")
    CORRECT = "correct", _("Correction of the invoice")
    REISSUE = "reissue", _("Cancellation and a new invoice")
    CANCEL = "cancel", _("Cancellation of the invoice")
    LEAVE_OUT = "leave_out", _("Left out")


class Reason(TextChoices):
    """Why a plan is left out."""

    NO_READING = "no_reading", _("No reading")
    NOT_DUE = "not_due", _("Not due this month")
    INDIVIDUAL_CONTRACT = "individual_contract", _("Individual contract")
    NO_SUPPLIER = "no_supplier", _("No supplier")
    OTHER_SUPPLIER = "other_supplier", _("The readings went to another supplier")
    OVERLAPPING_READINGS = "overlapping_readings", _("The readings overlap")
    FAULTY_READINGS = "faulty_readings", _("The readings need correcting")
    NO_TERMS = "no_terms", _("No terms")
    CANNOT_PRICE = "cannot_price", _("Cannot be priced")
    CANNOT_REPRICE = "cannot_reprice", _("Can no longer be priced")
    FOREIGN_INVOICE = "foreign_invoice", _("Billed outside the run")
    CLERKS_AMENDMENT = "clerks_amendment", _("Amended outside the run")
    REFUSED = "refused", _("The invoice would be refused")

    @property
    def is_as_expected(self) -> bool:
        """Whether no invoice is due, so that the clerk has nothing to mend."""
        return self in (Reason.NOT_DUE, Reason.INDIVIDUAL_CONTRACT, Reason.NO_SUPPLIER)

    @property
    def can_be_handed_over(self) -> bool:
        """Whether the run would take the period over if the clerk said so."""
        return self in (Reason.FOREIGN_INVOICE, Reason.CLERKS_AMENDMENT)


_READINGS_ARE_WRONG = (Reason.OTHER_SUPPLIER, Reason.FAULTY_READINGS)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Plan:
    """What the run would do about one invoice. An OOM has one for each set of readings and supplier."""

    point: MeteringPoint
    # The recipient's EIC. Empty if nobody supplies the OOM.
    supplier: str
    period: tsvd.Period
    action: Action
    # Only with ``Action.LEAVE_OUT``. ``detail`` names the days or documents, and says what to do.
    reason: Reason | None = None
    detail: tsvd.Text | None = None
    # The name of the first cause in ``detail``, which is finer than ``reason``.
    cause: str = ""
    # The 810, or its latest 860. None for an unmetered OOM, or if there is none.
    readings: Document | None = None
    # What is in force for these days: the invoice that stays or is corrected, or those to be cancelled.
    billed: tuple[Billed, ...] = ()
    # The lines of ``billed`` with the corrections added in. Empty unless the plan sends something.
    billed_lines: tuple[tsvd.InvoiceLine, ...] = ()
    # The whole invoice as the run would make it now. None if it is left out or only cancelled.
    priced: Priced | None = None

    @property
    def month(self) -> tsvd.Period:
        """The month to which its messages belong."""
        return tsvd.Period.month_of(self.period.last_date)

    @property
    def sends(self) -> bool:
        return self.action not in (Action.NOTHING, Action.LEAVE_OUT)

    @property
    def is_stale(self) -> bool:
        """Whether an invoice in force differs from what the run would make now."""
        return bool(self.billed) and (self.sends or self.reason in _READINGS_ARE_WRONG)

    @property
    def billed_net(self) -> Decimal:
        """The amount without VAT that is in force."""
        return sum((each.net for each in self.billed), NO_MONEY)

    @property
    def net(self) -> Decimal:
        """The amount without VAT that will be in force after the run."""
        if not self.sends:
            return self.billed_net
        return self.priced.net if self.priced else NO_MONEY

    @property
    def difference(self) -> Decimal:
        return self.net - self.billed_net
