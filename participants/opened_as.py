"""Keeps a page that was opened in one role from acting in another, since all tabs share one session.

Each form, and each request by htmx, names the actor of its page. A request that names none is not checked.
"""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from pages.stale import SEEN_SUFFIX
from participants.actors import Actor

FIELD = "opened_as"
HEADER = "X-Opened-As"
SWITCH_BACK = "switch_back"

_CONFLICT = 409
# Hidden fields and buttons, whose values say nothing to a clerk.
_NOT_TYPED = ("action", "basis", "digest", "key", "once", "remarks", "version")


def mark_of(actor: Actor | None) -> str:
    return f"{actor.user.pk}:{actor.key}" if actor else ""


def mark_in(request: HttpRequest) -> str:
    return request.POST.get(FIELD) or request.headers.get(HEADER, "")


def refusal(request: HttpRequest, *, opener: Actor | None, current: Actor | None) -> HttpResponse:
    """Return a page that holds what was posted or, to a script, a sentence to show.

    ``opener`` is None if the user cannot act as the page's actor any more.
    """
    if opener and current:
        reason = _("The page was opened as %(opener)s, but you now act as %(current)s.") % {
            "opener": _name_of(opener),
            "current": _name_of(current),
        }
    else:
        reason = _("The page was opened by another user, or in a role that you no longer have.")
    if request.headers.get("HX-Request") or not request.accepts("text/html"):
        advice = _("To go on here, keep this page open and return to that role in another tab.")
        return HttpResponse(f"{reason} {advice}", status=_CONFLICT, content_type="text/plain; charset=utf-8")
    context = {"reason": reason, "opener": opener, "mark": mark_in(request), "page_url": "/"}
    return render(request, "participants/role_changed.html", context | _posted(request), status=_CONFLICT)


def _name_of(actor: Actor) -> str:
    return f"{actor.role.label} ({actor.participant.name})"


def _is_the_pages_own(name: str) -> bool:
    return name.endswith(SEEN_SUFFIX) or name.rpartition("-")[2] in _NOT_TYPED


def _posted(request: HttpRequest) -> dict[str, Any]:
    """Return the posted values. A page cannot hold files, and must not hold passwords."""
    values = [
        (name, value)
        for name, each in request.POST.lists()
        for value in each
        if name not in ("csrfmiddlewaretoken", FIELD, SWITCH_BACK)
    ]
    kept = [(name, value) for name, value in values if "password" not in name]
    return {
        "kept": kept,
        "readable": [(name, value) for name, value in kept if value and not _is_the_pages_own(name)],
        "passwords": [name for name, value in values if "password" in name and value],
        "files": list(request.FILES.lists()),
    }
