"""Saving and sending what was typed into an entry form."""

from datetime import datetime

from django.db import transaction
from django.db.models import F

from messages_app.entry import reading
from messages_app.entry.kinds import KINDS, EntryKind
from messages_app.entry.typed import Typed
from messages_app.models import Draft
from messages_app.services import intake
from messages_app.submissions import Verdict
from participants.actors import Actor


def create(*, actor: Actor, kind: EntryKind, typed: Typed, now: datetime) -> Draft:
    return Draft.unscoped.create(
        participant=actor.participant,
        kind=kind.name,
        typed=typed.to_json(),
        saved_by=actor.user,
        saved_at=now,
    )


def update(draft: Draft, *, actor: Actor, version: int, typed: Typed, now: datetime) -> Draft:
    """If the draft was changed or sent since ``version``, both are kept: the result is then a new draft."""
    unchanged = Draft.visible_to(actor).filter(pk=draft.pk, version=version, message=None)
    if unchanged.update(typed=typed.to_json(), version=F("version") + 1, saved_by=actor.user, saved_at=now):
        return draft
    return create(actor=actor, kind=KINDS[draft.kind], typed=typed, now=now)


def delete(draft: Draft, *, actor: Actor) -> None:
    Draft.visible_to(actor).filter(pk=draft.pk, message=None).delete()


@transaction.atomic
def send(draft: Draft, *, actor: Actor, version: int, now: datetime) -> Verdict | None:
    """Sends the previewed ``version``. None if the draft has been changed or sent since."""
    current = Draft.visible_to(actor).select_for_update().filter(pk=draft.pk, version=version).first()
    if current is None or current.message_id:
        return None
    submission = reading.read(KINDS[current.kind], Typed(**current.typed), actor=actor, now=now).submission
    if submission is None:
        return None
    [verdict] = intake.accept([submission], actor=actor, now=now)
    current.message = verdict.stored
    current.save(update_fields=["message"])
    return verdict
