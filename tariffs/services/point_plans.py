"""What the plans of terms and of meters share: finding the rows' OOM, and recording what was saved."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

from consumers import changes
from consumers.models import MeteringPoint
from consumers.selectors.references import invoices_in_force
from consumers.services.plans import RegistryChange, RegistryPlan
from core.bulk import among
from participants import audit
from participants.actors import Actor
from spreadsheets.columns import Row
from tariffs.models import MeterRegister, Terms
from tsvd import Cause, Period, Place, Text

DELETED = Text(en="deleted", sk="odstránené")

# One text for an OOM that does not exist and for another operator's, of which the actor may know nothing.
NOT_OWN_POINT = Cause(
    "point-not-in-own-system",
    "100",
    en="The OOM {point} is not in your system. Check its EIC, or add the OOM first.",
    sk="OOM {point} nie je vo vašej sústave. Skontrolujte EIC alebo OOM najprv pridajte.",
)
ALREADY_BILLED = Cause(
    "change-of-billed-days",
    "116",
    en="This changes days that have invoices in force. They stay as they are until you correct them "
    "from the month's page.",
    sk="Zmena sa týka dní, za ktoré sú platné faktúry. "
    "Tie sa nezmenia, kým ich neopravíte na stránke mesiaca.",
)


class PlanOfPoints(RegistryPlan):
    """The base of plans that change the terms or the meters of the actor's own OOM.

    An upload gives no ``replacing``, and may change any stored record. A form names there the records that it
    shows: no other may change, and those that no row names are deleted.
    """

    def __init__(self, actor: Actor, replacing: Collection[Terms | MeterRegister] | None) -> None:
        super().__init__()
        self.actor = actor
        self.is_upload = replacing is None
        self.replaced = {each.pk: each.point.eic for each in replacing or ()}
        self._restated: list[tuple[str, Period, Place]] = []
        self._changed_point_ids: set[int] = set()

    def rows_by_point(self, rows: Iterable[Row]) -> dict[MeteringPoint, list[Row]]:
        """Return each OOM that the plan is about, with its rows. A row of an unknown OOM is an error."""
        by_eic = defaultdict[str, list[Row]](list, {eic: [] for eic in self.replaced.values()})
        for row in rows:
            by_eic[row.values["point"]].append(row)
        own = MeteringPoint.visible_to(self.actor).filter(
            operator=self.actor.participant, eic__in=among(by_eic)
        )
        found = {point: by_eic.pop(point.eic) for point in own.only("eic", "is_unmetered").order_by("eic")}
        for eic, strays in by_eic.items():
            self.findings += (NOT_OWN_POINT.error(row.place("point"), point=eic) for row in strays)
        return found

    def may_change(self, stored: Terms | MeterRegister) -> bool:
        return self.is_upload or stored.pk in self.replaced

    def add_change(self, point: MeteringPoint, change: RegistryChange) -> None:
        self._changed_point_ids.add(point.pk)
        self.changes.append(change)

    def restate(self, point: MeteringPoint, days: Period, row: Row | None = None) -> None:
        """Note that a row, or a deletion, changes days that already had terms or a meter."""
        self._restated.append((point.eic, days, row.place("start_date") if row else Place()))

    def warn_of_invoices(self) -> None:
        """Warn wherever restated days have an invoice of the actor's in force."""
        if not self._restated:
            return
        invoices = invoices_in_force(
            {eic for eic, _, _ in self._restated}, since=min(days.start_date for _, days, _ in self._restated)
        )
        for eic, days, place in self._restated:
            own = (each for each in invoices[eic] if each.sender_id == self.actor.participant.pk)
            if any(invoice.period.overlaps(days) for invoice in own):
                self.findings.append(ALREADY_BILLED.warning(place))

    def record(self, what: str) -> None:
        """Write the saved changes to the audit log, and announce them to those who bill the OOM."""
        audit.record(audit.Action.CHANGE, self.actor, (f"{what} of {each}" for each in self.changes))
        changes.announce(self._changed_point_ids)


def number_in_words(value: Decimal, *, en: str = "{}", sk: str = "") -> Text:
    """Put a number into a pattern of each language, with that language's decimal mark."""
    digits = f"{value.normalize():f}"
    return Text(en=en.format(digits), sk=(sk or en).format(digits.replace(".", ",")))
