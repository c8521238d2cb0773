"""Writes the audit log. An entry is written in the transaction of the event that it records."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import TypeVar

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from core.batches import batched
from participants import proxy
from participants.actors import Actor
from participants.models import AuditEntry, Participant, User

Action = AuditEntry.Action

_View = TypeVar("_View", bound=Callable[..., HttpResponseBase])
_IS_AUDITED = "isfu_is_audited"
_SUBJECTS_PER_ENTRY = 100
_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)


def record(action: AuditEntry.Action, actor: Actor, subjects: Iterable[str]) -> None:
    """Record an actor's action. Many subjects, such as the IDs of a batch of messages, share an entry."""
    texts = [", ".join(batch) for batch in batched(subjects, _SUBJECTS_PER_ENTRY)]
    _write(action, actor.user.username, [actor.participant.pk], texts)


def record_of_user(action: AuditEntry.Action, user: User, subject: str = "") -> None:
    """Record an action of a user who has no role chosen, for each of the user's participants to see."""
    _write(action, user.username, participants_of(user), [subject])


def record_change(action: AuditEntry.Action, participant_ids: Iterable[int], subject: str) -> None:
    """Record a change by the user of the current request or, outside a request, by nobody."""
    request = _request.get()
    _write(action, request.user.get_username() if request else "", participant_ids, [subject])


def participants_of(user: User) -> list[int]:
    return list(Participant.objects.filter(memberships__user=user.pk).values_list("pk", flat=True).distinct())


def _write(
    action: AuditEntry.Action, username: str, participant_ids: Iterable[int], texts: list[str]
) -> None:
    request, now = _request.get(), timezone.now()
    address = proxy.client_address(request) if request else None
    viewers: list[int | None] = [*participant_ids] or [None]
    AuditEntry.objects.bulk_create(
        AuditEntry(
            recorded_at=now,
            action=action,
            username=username,
            participant_id=viewer,
            address=address,
            subject=text.replace("\0", ""),
        )
        for viewer in viewers
        for text in texts
    )


def reads(view: _View) -> _View:
    """Mark a view of one object, so that each look at it is recorded. Downloads are recorded anyway."""
    setattr(view, _IS_AUDITED, True)
    return view


def audit_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        token = _request.set(request)
        try:
            response = get_response(request)
            if response.status_code == 200 and isinstance(request.user, User):
                _record_response(request, request.user, response)
            return response
        finally:
            _request.reset(token)

    return middleware


def _record_response(request: HttpRequest, user: User, response: HttpResponseBase) -> None:
    match = request.resolver_match
    if response.get("Content-Disposition", "").startswith("attachment"):
        action = Action.DOWNLOAD
    elif match and (getattr(match.func, _IS_AUDITED, False) or "object_id" in match.kwargs):
        action = Action.READ  # ``object_id`` marks the admin's pages about one object.
    else:
        return
    if actor := getattr(request, "actor", None):
        record(action, actor, [request.get_full_path()])
    else:
        record_of_user(action, user, request.get_full_path())
