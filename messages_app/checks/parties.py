"""Checks that the sender may send a message, and that it is for the right recipient."""

from collections.abc import Sequence

import tsvd
from consumers.routing import PointRecord, point_records
from messages_app.models import Channel
from messages_app.submissions import Outcome, Verdict
from participants.actors import Actor
from participants.selectors import operators, suppliers
from tsvd import Cause

FOREIGN_SENDER = Cause(
    "foreign-sender",
    "100",
    en="The message's sender is {sender}, but you act for {actor}. You may send only your own messages.",
    sk="Odosielateľom správy je {sender}, vy však konáte za {actor}. Odosielať môžete len vlastné správy.",
)
TYPE_NOT_ALLOWED = Cause(
    "type-not-allowed",
    "100",
    en="Messages of type {code} cannot be sent in your role.",
    sk="Správy typu {code} nemožno vo vašej role odosielať.",
)
FOR_THE_REGISTRY = Cause(
    "type-for-the-registry",
    "100",
    en="A message of type {code} is for the registry. Upload a 751 as assignments, and a 702 as consumers.",
    sk="Správa typu {code} patrí do evidencie. Správu 751 nahrajte medzi priradenia a 702 medzi odberateľov.",
)
FOREIGN_POINT = Cause(
    "foreign-point",
    "100",
    en="The metering point {point} belongs to another operator's system. Check its EIC.",
    sk="OOM {point} patrí do sústavy iného prevádzkovateľa. Skontrolujte jeho EIC.",
)
UNKNOWN_POINT = Cause(
    "unknown-point",
    "100",
    en="The metering point {point} is not in the registry, so its supplier could not be checked.",
    sk="OOM {point} nie je v evidencii, preto sa nedalo overiť, kto je jeho dodávateľom.",
)
# The warning travels to the recipient, so it must not name the supplier that the registry has.
NOT_THE_SUPPLIER = Cause(
    "not-the-supplier",
    "100",
    en="By the registry, {supplier} does not supply {point} throughout {period}. Check supplier and period.",
    sk="Podľa evidencie {supplier} nedodáva do OOM {point} počas celého obdobia {period}. "
    "Skontrolujte dodávateľa a obdobie.",
)
NO_SUPPLIER = Cause(
    "no-supplier",
    "100",
    en="By the registry, {point} has no supplier on these days: {days}. Check the period and the registry.",
    sk="Podľa evidencie nemá OOM {point} v týchto dňoch dodávateľa: {days}. "
    "Skontrolujte obdobie a evidenciu.",
)
UNKNOWN_RECIPIENT = Cause(
    "unknown-recipient",
    "100",
    en="The recipient {recipient} is not registered in the portal. The message is held until it is.",
    sk="Príjemca {recipient} nie je v portáli registrovaný. Správa počká, kým sa zaregistruje.",
)


def check_sender(verdicts: Sequence[Verdict], *, actor: Actor) -> None:
    for verdict in verdicts:
        message = verdict.message
        if message.sender != actor.participant.eic:
            verdict.error(FOREIGN_SENDER, "sender", sender=message.sender, actor=actor.participant.eic)
        elif isinstance(message, tsvd.Assignment | tsvd.ConsumerMessage):
            verdict.error(FOR_THE_REGISTRY, "transaction", code=message.transaction)
        elif not tsvd.TRANSACTIONS[message.transaction].may_be_sent_by(actor.side):
            verdict.error(TYPE_NOT_ALLOWED, "transaction", code=message.transaction)


def check_routing(verdicts: Sequence[Verdict], registered: "Recipients") -> None:
    points = point_records(verdict.message.point for verdict in verdicts)
    for verdict in verdicts:
        message = verdict.message
        # A message that went to the wrong supplier is put right with that same supplier.
        if not verdict.submission.original_id:
            _check_point(verdict, points.get(message.point))
        # Between systems, the answer to the sender tells nothing of the recipient.
        if (
            not registered.takes_from(message.recipient, verdict.side)
            and not verdict.submission.is_from_a_system
        ):
            verdict.warn(UNKNOWN_RECIPIENT, "recipient", recipient=message.recipient)


def is_for_another_supplier(verdict: Verdict) -> bool:
    """Return whether the message would show an OOM's data to a supplier that the registry does not name."""
    if verdict.outcome is not Outcome.ACCEPTED or all(
        finding.cause != NOT_THE_SUPPLIER.name for finding in verdict.findings
    ):
        return False
    document = verdict.document
    amends_what_it_has = document.kind.amends and document.root is not document and document.root.pk
    return verdict.side is tsvd.Side.OPERATOR and not amends_what_it_has


class Recipients:
    """The participants who have an inbox: suppliers for operators' messages, and operators for suppliers'."""

    def __init__(self) -> None:
        self._by_sending_side: dict[tsvd.Side | None, set[str]] = {
            tsvd.Side.OPERATOR: set(suppliers().values_list("eic", flat=True)),
            tsvd.Side.SUPPLIER: set(operators().values_list("eic", flat=True)),
        }

    def takes(self, eic: str, transaction: str) -> bool:
        """Return whether ``eic`` has an inbox for that type, from the side that usually sends it."""
        return self.takes_from(eic, tsvd.TRANSACTIONS[transaction].sent_by)

    def takes_from(self, eic: str, side: tsvd.Side | None) -> bool:
        return eic in self._by_sending_side.get(side, ())


def _check_point(verdict: Verdict, record: PointRecord | None) -> None:
    message, kind = verdict.message, verdict.document.kind
    from_operator = verdict.side is tsvd.Side.OPERATOR
    operator, supplier = (message.sender, message.recipient)[:: 1 if from_operator else -1]
    if record is None:
        verdict.warn(UNKNOWN_POINT, "point", point=message.point)
    elif record.operator != operator:
        report = verdict.warn if verdict.submission.is_from_a_system else verdict.error
        report(FOREIGN_POINT, "point", point=message.point)
    elif record.supplier_throughout(message.period) != supplier:
        is_error = verdict.submission.channel == Channel.FORM and not kind.amends
        report = verdict.error if is_error else verdict.warn
        if from_operator and record.suppliers_within(message.period) <= {supplier}:
            days = ", ".join(map(str, record.days_without_supplier(message.period)))
            report(NO_SUPPLIER, "recipient", point=message.point, days=days)
        else:
            column = "recipient" if from_operator else "sender"
            report(NOT_THE_SUPPLIER, column, supplier=supplier, point=message.point, period=message.period)
