"""Settles whose list it is and for which days, and compares it with the supplier's messages."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

import tsvd
from participants.actors import Actor
from participants.models import Participant
from spreadsheets.importers import Progress
from summaries.models import Summary
from summaries.reconciliation import amounts, causes, received
from summaries.reconciliation.comparing import compare
from summaries.reconciliation.days import ListedDays, days_of
from summaries.reconciliation.entries import pack, sum_up
from summaries.reconciliation.listing import OperatorList
from summaries.reconciliation.received import NamedMessage
from summaries.reconciliation.result import Reconciliation
from summaries.selectors import SUMMARISED

# Loading the documents is shown as this share of the work. The rest is reading their XML, if it is needed.
_LOADING = 0.3


def reconcile(
    listing: OperatorList,
    *,
    actor: Actor,
    operator_eic: str,
    days: ListedDays,
    now: datetime,
    progress: Progress,
) -> Reconciliation:
    """Return the result. An operator or days that are not given are taken from the list.

    Raises ``InvalidInputError`` if the list does not show them either.
    """
    named = received.named_by(listing.names, received.invoices(actor))
    operator = _operator(listing.operator_eic or operator_eic, named)
    named = [each for each in named if each.sender_id == operator.pk]
    messages = received.invoices(actor).filter(sender=operator)
    issued = Summary.visible_to(actor).filter(operator=operator, number=listing.number)
    if summary := None if days else issued.defer("stored_invoice").first():
        expected = messages.filter(held__summary=summary)
    elif days := days or days_of(listing, named):
        expected = days.filter(messages).filter(transaction__in=SUMMARISED)
    else:
        raise tsvd.InvalidInputError(causes.WHICH_DAYS.error())
    documents = received.load(
        messages,
        expected=set(expected.values_list("pk", flat=True)),
        named=(each.pk for each in named),
        summary=summary,
        progress=lambda share: progress(_LOADING * share),
    )

    def reading(share: float) -> None:
        progress(_LOADING + (1 - _LOADING) * share)

    includes_vat = listing.includes_vat
    if includes_vat is None:
        includes_vat = amounts.seem_to_include_vat(listing.rows, documents)
    if includes_vat:
        for document, gross in amounts.with_vat(documents, reading):
            document.amount = gross
    comparison = compare(listing, documents, reading)
    groups = {group.value: entries for group, entries in comparison.groups.items() if entries}
    return Reconciliation(
        compared_at=now,
        operator_eic=operator.eic,
        operator_name=operator.name,
        days=days,
        summary=(summary.pk, summary.number) if summary else None,
        includes_vat=includes_vat,
        is_by_item=listing.items is not None,
        names_documents=bool(listing.rows),
        listed=listing.total,
        held=comparison.held,
        agreeing=comparison.agreeing,
        sums={group: sum_up(entries) for group, entries in groups.items()},
        packed={group: pack(entries) for group, entries in groups.items()},
    )


def _operator(eic: str, named: Sequence[NamedMessage]) -> Participant:
    """Return the operator with this EIC or, with none, the one that sent the most of the listed numbers."""
    if eic:
        if operator := received.operators().filter(eic=eic).first():
            return operator
        raise tsvd.InvalidInputError(causes.UNKNOWN_OPERATOR.error(value=eic))
    counts = Counter(sender for sender, _number in {(each.sender_id, each.number) for each in named})
    leaders = [sender for sender, count in counts.items() if count == max(counts.values())]
    if len(leaders) != 1:
        raise tsvd.InvalidInputError(causes.WHICH_OPERATOR.error())
    return Participant.objects.get(pk=leaders[0])
