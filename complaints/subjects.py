"""What a complaint's page shows of its subject. Each kind has a template of its own name."""

from typing import Any

import tsvd
from code_lists.changes import CodeChange
from code_lists.selectors import code_book, codes_matching
from complaints import selectors
from complaints.lines import DisputedLine
from complaints.models import Complaint, Kind, Party, Redo, State
from complaints.selectors import answering_messages, evidence, message_trace
from complaints.services import list_changes, regeneration, remedies
from messages_app.cases.history import Chain, History
from messages_app.models import Channel, Message
from participants.actors import Actor


def subject_context(complaint: Complaint, *, actor: Actor, party: str) -> dict[str, Any]:
    context: dict[str, Any] = {
        "subject_template": f"complaints/subjects/{complaint.kind}.html",
        "may_amend": remedies.may_amend(complaint, party),
        "may_resend": remedies.may_resend(complaint, party),
    }
    if message := complaint.message:
        context |= _case(message, actor=actor)
        if complaint.kind == Kind.INCORRECT:
            return context | _evidence(complaint, message, actor=actor, party=party)
        return context | _lines(complaint, message)
    if complaint.stored_change:
        return context | _change(complaint, CodeChange(**complaint.stored_change))
    search = message_trace.MessageSearch.of(complaint)
    context["traces"] = list(search.whereabouts(party=party))
    if complaint.outcome == State.UPHELD:
        owed = search.owed()
        context["missing"] = [] if complaint.has_remedy else [each for each in owed if each.missing]
        context["excused"] = [each for each in owed if each.reason and not each.missing]
    if party != Party.COMPLAINANT:
        context |= {"misdirected": search.misdirected(), "refusals": search.refusals()}
    return context


def _case(message: Message, *, actor: Actor) -> dict[str, Any]:
    """Return the context for the message's case. It is empty for OKTE, which is no party to messages."""
    history = History(actor, message.point_eic)
    chain = history.chain_of(message)
    return {
        "case": history.case_of(message),
        "can_correct": chain and chain.can_be_corrected,
        "can_cancel": chain and chain.to_cancel(message),
        "run_month": chain and _month_of_run(chain),
    }


def _month_of_run(chain: Chain) -> tsvd.Period | None:
    """Return the billing month that keeps this invoice right, unless a clerk has made or amended it."""
    invoice = chain.root.row
    is_of_run = chain.counting and all(entry.row.channel == Channel.RUN for entry in chain.entries)
    return (
        tsvd.Period.month_of(invoice.period.last_date)
        if is_of_run and invoice.kind.is_regular_invoice
        else None
    )


def _lines(complaint: Complaint, invoice: Message) -> dict[str, Any]:
    book = code_book(invoice.sender.eic)
    lines = list(map(DisputedLine.from_json, complaint.stored_lines))
    changed, claimed = answering_messages.changed_amount(complaint), complaint.claimed_amount
    return {
        "lines": [(each, book and book.describe(each.billed.item, each.billed.sub_item)) for each in lines],
        "outside_lines": claimed is not None and claimed - sum(each.difference for each in lines),
        "changed_amount": changed,
        "off_claim": None if changed is None or claimed is None else changed - claimed,
    }


def _evidence(complaint: Complaint, message: Message, *, actor: Actor, party: str) -> dict[str, Any]:
    checksums = evidence.checksums(message, selectors.complainants_files(actor, complaint))
    may_mend = regeneration.may_regenerate(complaint, party)
    redo = Redo.visible_to(actor).filter(complaint=complaint).first() if may_mend else None
    is_different = redo and redo.xml and bytes(redo.xml) != message.body.xml
    return {
        "findings": evidence.findings(message),
        "is_written_by_portal": evidence.is_written_by_portal(message),
        "checksums": checksums,
        "is_intact": all(each.is_same for each in checksums),
        "traces": [message_trace.of_message(message, complaint.complainant, party=party)],
        "may_mend": may_mend,
        "redo": redo,
        "differences": evidence.differences(message.body.xml, bytes(redo.xml))
        if redo and is_different
        else "",
    }


def _change(complaint: Complaint, change: CodeChange) -> dict[str, Any]:
    codes = codes_matching(complaint.code_list) if complaint.code_list else []
    same = [code for code in codes if (code.item, code.sub_item) == (change.item, change.sub_item)]
    return {"change": change, "codes": same, "in_list_from": list_changes.in_list_from(complaint)}
