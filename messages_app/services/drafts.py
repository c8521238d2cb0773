"""Saving and sending what was typed into an entry form."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import F

from messages_app.cases.history import History
from messages_app.entry import correcting, reading
from messages_app.entry.kinds import KIND_OF_CONTENT, KINDS, EntryKind
from messages_app.entry.typed import Typed
from messages_app.models import Draft, Message
from messages_app.services import intake
from messages_app.submissions import Outcome, Verdict
from participants.actors import Actor


def create(
    *,
    actor: Actor,
    kind: EntryKind,
    typed: Typed,
    now: datetime,
    corrects: Message | None = None,
    following: Draft | None = None,
    return_path: str = "",
) -> Draft:
    return Draft.unscoped.create(
        participant=actor.participant,
        kind=kind.name,
        typed=typed.to_json(),
        saved_by=actor.user,
        saved_at=now,
        corrects=corrects,
        following=following,
        return_path=return_path,
    )


@transaction.atomic
def start_corrections(messages: Iterable[Message], *, actor: Actor, now: datetime) -> list[Draft]:
    """Create a draft for each document that can be corrected, each leading to the next once it is sent."""
    forms = {}
    for message in messages:
        history = History(actor, message.point_eic)
        if (chain := history.chain_of(message)) and chain.can_be_corrected:
            forms[chain.root.row] = correcting.opened(chain, history)
    drafts: list[Draft] = []
    for original, typed in reversed(forms.items()):
        kind, following = KIND_OF_CONTENT[original.kind.content], next(iter(drafts), None)
        drafts.insert(
            0, create(actor=actor, kind=kind, typed=typed, now=now, corrects=original, following=following)
        )
    return drafts


def read(draft: Draft, *, actor: Actor, now: datetime) -> reading.Entered:
    typed = Typed(**draft.typed)
    if draft.corrects:
        return correcting.read(draft.corrects, typed, actor=actor, now=now)
    return reading.read(KINDS[draft.kind], typed, actor=actor, now=now)


def update(draft: Draft, *, actor: Actor, version: int, typed: Typed, now: datetime) -> Draft:
    """Save what was typed into the draft, and return it.

    If it was changed or sent since ``version``, both are kept: the result is then a new draft.
    """
    unchanged = Draft.visible_to(actor).filter(pk=draft.pk, version=version, message=None)
    if unchanged.update(typed=typed.to_json(), version=F("version") + 1, saved_by=actor.user, saved_at=now):
        return draft
    return create(
        actor=actor,
        kind=KINDS[draft.kind],
        typed=typed,
        now=now,
        corrects=draft.corrects,
        return_path=draft.return_path,
    )


@transaction.atomic
def delete(draft: Draft, *, actor: Actor, version: int | None = None) -> bool:
    """Delete the draft unless it was sent, or changed since ``version``. Return whether it was deleted."""
    current = Draft.visible_to(actor).select_for_update().filter(pk=draft.pk, message=None).first()
    if current is None or version not in (None, current.version):
        return False
    current.delete()
    return True


@transaction.atomic
def send(draft: Draft, *, actor: Actor, version: int, remarks: str, now: datetime) -> Verdict | None:
    """Send the previewed ``version`` of the draft, and return the verdict.

    Returns None if it is sent already, or if it or its warnings have changed.
    """
    current = Draft.visible_to(actor).select_for_update().filter(pk=draft.pk, version=version).first()
    if current is None or current.message_id:
        return None
    # A correction is worked out from what is in force, which must not change before it is stored.
    intake.lock_outbox(actor.participant)
    submission = read(current, actor=actor, now=now).submission
    if submission is None:
        return None
    [verdict] = intake.accept([submission], actor=actor, now=now)
    if verdict.outcome is Outcome.ACCEPTED and verdict.remarks_digest not in ("", remarks):
        transaction.set_rollback(True)
        return None
    current.message_id = verdict.stored_pk
    current.save(update_fields=["message"])
    return verdict
