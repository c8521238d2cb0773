"""The correction form: the clerk types the right values, and the portal finds the differences."""

import re
from dataclasses import replace
from datetime import datetime

import tsvd
from messages_app import selectors
from messages_app.cases import amendments, right_values
from messages_app.cases.history import Chain, History
from messages_app.entry import copying, in_force, reading
from messages_app.entry.kinds import KIND_OF_CONTENT, EntryKind
from messages_app.entry.reading import Entered
from messages_app.entry.typed import Typed
from messages_app.models import Message
from messages_app.submissions import Submission
from participants.actors import Actor
from tsvd import Cause

# In the form's head: which messages were in force when it was opened.
BASIS = "basis"
_FIRST_OF_BASIS = re.compile(r"[0-9]{1,18}\b")

OVERTAKEN = Cause(
    "correction-overtaken",
    "100",
    en="{original} has been corrected or cancelled since this form was opened. "
    "Open the original and start the correction again.",
    sk="Doklad {original} bol od otvorenia tohto formulára opravený alebo stornovaný. "
    "Otvorte pôvodný doklad a začnite opravu znova.",
)
NO_CHANGE = Cause(
    "correction-changes-nothing",
    "100",
    en="The values are those already in force. Change at least one.",
    sk="Hodnoty sa zhodujú s tými, ktoré už platia. Zmeňte aspoň jednu.",
)
RATE_CHANGED = right_values.RATE_CHANGED


def opened(chain: Chain, history: History) -> Typed:
    original = chain.root.row
    number = amendments.suggested_number(original, history, mark=amendments.CORRECTION_MARK)
    head = {**fixed_head(original), "document": number, BASIS: _basis(chain)}
    return Typed(head, in_force.rows_for(chain.values, chain.values))


def fixed_head(original: Message) -> dict[str, str]:
    return {
        "transaction": original.kind.corrected_by or "",
        "point": original.point_eic,
        "recipient": original.recipient_eic,
        "original": original.access_ref,
        **copying.typed_period(original.period),
    }


def as_it_will_be_read(typed: Typed, *, actor: Actor) -> Typed:
    """Return a Correct form with its empty cells filled in, for the live totals; any other form as it is."""
    first = _FIRST_OF_BASIS.match(typed.head.get(BASIS, ""))
    message = first and selectors.sent(actor).filter(pk=int(first[0])).first()
    chain = History(actor, message.point_eic).chain_of(message) if message else None
    return in_force.completed(typed, chain.values) if chain and chain.can_be_corrected else typed


def read(original: Message, typed: Typed, *, actor: Actor, now: datetime) -> Entered:
    history = History(actor, original.point_eic)
    chain = history.chain_of(original)
    if chain is None or not chain.can_be_corrected or typed.head.get(BASIS) != _basis(chain):
        return Entered(None, [OVERTAKEN.error(original=original)])
    # What was typed is the whole document as it should have been.
    head = typed.head | fixed_head(original) | {"transaction": original.transaction, "original": ""}
    rows = in_force.completed(typed, chain.values).rows
    entered = reading.read(_kind_for(chain.values), Typed(head, rows), actor=actor, now=now)
    if entered.submission is None:
        return entered
    message = replace(
        entered.submission.message,
        transaction=original.kind.corrected_by or "",
        references=amendments.references_to(original, history),
    )
    return _against(
        chain.values, replace(entered.submission, message=message, original_id=original.document_number)
    )


def _kind_for(before: tsvd.Message) -> EntryKind:
    """Return the kind of form, with meter and states optional where the readings in force lack them."""
    kind = KIND_OF_CONTENT[tsvd.TRANSACTIONS[before.transaction].content]
    lacking = {
        name
        for each in _readings(before)
        for name in ("meter", "opening", "closing")
        if getattr(each, name) is None
    }
    columns = tuple(
        replace(each, required=False) if each.name in lacking else each for each in kind.layout.columns
    )
    return replace(kind, layout=replace(kind.layout, columns=columns))


def _against(before: tsvd.Message, submission: Submission) -> Entered:
    after, faults = submission.message, []
    if isinstance(before, tsvd.Invoice) and isinstance(after, tsvd.Invoice):
        faults = right_values.changed_rates(before, after, submission.rows)
        untouched = {number for number, line in enumerate(after.lines, 1) if line in before.lines}
        correction = right_values.correction_of(before, after)
        submission = replace(
            submission,
            message=correction,
            warnings=[warning for warning in submission.warnings if warning.place.row not in untouched],
        )
        is_changed = bool(correction.lines)
    else:
        is_changed = _readings(before) != _readings(after)
    if not is_changed:
        faults.append(NO_CHANGE.error())
    return Entered(None, faults) if faults else Entered(submission, list(submission.warnings))


def _readings(message: tsvd.Message) -> set[tsvd.Reading]:
    return set(message.readings) if isinstance(message, tsvd.Readings) else set()


def _basis(chain: Chain) -> str:
    return ",".join(str(entry.row.pk) for entry in chain.counting)
