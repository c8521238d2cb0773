"""What the plans of terms and of meters share: finding the rows' OOM, and recording what was saved."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from consumers import changes
from consumers.models import MeteringPoint
from consumers.services.plans import RegistryChange, RegistryPlan
from core.bulk import among
from participants import audit
from participants.actors import Actor
from spreadsheets.columns import Row
from tsvd import Cause, Text

DELETED = Text(en="deleted", sk="odstránené")

# One text for an OOM that does not exist and for another operator's, of which the actor may know nothing.
NOT_OWN_POINT = Cause(
    "point-not-in-own-system",
    "100",
    en="The OOM {point} is not in your system. Check its EIC, or add the OOM first.",
    sk="OOM {point} nie je vo vašej sústave. Skontrolujte EIC alebo OOM najprv pridajte.",
)


class PlanOfPoints(RegistryPlan):
    """The base of plans that change something at the actor's own OOM."""

    def __init__(self, actor: Actor) -> None:
        super().__init__()
        self.actor = actor
        self.changed_point_ids: set[int] = set()

    def rows_by_point(self, rows: Iterable[Row], *, also: Iterable[str]) -> dict[MeteringPoint, list[Row]]:
        """Return the rows of each OOM, with the OOM in ``also`` too. A row of an unknown OOM is an error."""
        by_eic = defaultdict[str, list[Row]](list, {eic: [] for eic in also})
        for row in rows:
            by_eic[row.values["point"]].append(row)
        own = MeteringPoint.visible_to(self.actor).filter(
            operator=self.actor.participant, eic__in=among(by_eic)
        )
        found = {point: by_eic.pop(point.eic) for point in own.only("eic", "is_unmetered").order_by("eic")}
        for eic, strays in by_eic.items():
            self.findings += (NOT_OWN_POINT.error(row.place("point"), point=eic) for row in strays)
        return found

    def add_change(self, point: MeteringPoint, change: RegistryChange) -> None:
        self.changed_point_ids.add(point.pk)
        self.changes.append(change)

    def record(self, what: str) -> None:
        """Write the saved changes to the audit log, and announce them to those who bill the OOM."""
        audit.record(audit.Action.CHANGE, self.actor, (f"{what} of {each}" for each in self.changes))
        changes.announce(self.changed_point_ids)


def number_in_words(value: Decimal, *, en: str = "{}", sk: str = "") -> Text:
    """Put a number into a pattern of each language, with that language's decimal mark."""
    digits = f"{value.normalize():f}"
    return Text(en=en.format(digits), sk=(sk or en).format(digits.replace(".", ",")))
