"""Declares and enforces who may open each view. A view that declares nothing is closed to everyone."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRefresh

from participants import opened_as
from participants.actors import Actor, actors_of
from participants.models import User
from participants.roles import Right

_View = TypeVar("_View", bound=Callable[..., HttpResponseBase])
_SESSION_KEY = "actor"
_ACCESS = "isfu_access"


class _Anyone(Enum):
    AT_ALL = auto()
    SIGNED_IN = auto()


class SignedInRequest(HttpRequest):
    """The request that a ``signed_in`` view receives. Its user may have no role at all."""

    user: User
    actors: list[Actor]
    actor: Actor | None


class ActingRequest(SignedInRequest):
    """The request that a view with ``requires`` receives. It always has an actor."""

    actor: Actor


def _declare(access: _Anyone | Right) -> Callable[[_View], _View]:
    def decorator(view: _View) -> _View:
        setattr(view, _ACCESS, access)
        return view

    return decorator


def public(view: _View) -> _View:
    return _declare(_Anyone.AT_ALL)(view)


def signed_in(view: _View) -> _View:
    return _declare(_Anyone.SIGNED_IN)(view)


def requires(right: Right) -> Callable[[_View], _View]:
    return _declare(right)


def remember_actor(request: HttpRequest, actor: Actor) -> None:
    request.session[_SESSION_KEY] = actor.key


class AccessMiddleware:
    """Sets ``request.actor`` and enforces what each view declares."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        actors = actors_of(request.user) if isinstance(request.user, User) else []
        chosen = [actor for actor in actors if actor.key == request.session.get(_SESSION_KEY)]
        acting = cast(SignedInRequest, request)
        acting.actors = actors
        acting.actor = next(iter(chosen or actors), None)
        response = self.get_response(request)
        if request.user.is_authenticated:
            add_never_cache_headers(response)
        return response

    def process_view(
        self, request: SignedInRequest, view: Callable[..., Any], args: Any, kwargs: Any
    ) -> HttpResponseBase | None:
        access = getattr(view, _ACCESS, None)
        in_admin = request.resolver_match and request.resolver_match.app_name == "admin"
        if access is _Anyone.AT_ALL or in_admin:  # The admin guards its own views.
            return None
        if not request.user.is_authenticated:
            if request.headers.get("HX-Request"):
                return HttpResponseClientRefresh()
            return redirect_to_login(request.get_full_path())
        if refusal := _refuse_another_actor(request, access):
            return refusal
        if access is _Anyone.SIGNED_IN or (access and request.actor and request.actor.can(access)):
            return None
        raise PermissionDenied


def _refuse_another_actor(request: SignedInRequest, access: _Anyone | Right | None) -> HttpResponse | None:
    """Refuse a request from a page of another actor, unless the user has chosen to switch back to it."""
    # What needs no right, such as changing one's password or role, is done by the user and not by an actor.
    if access is _Anyone.SIGNED_IN and not request.headers.get("HX-Request"):
        return None
    mark = opened_as.mark_in(request)
    if mark in ("", opened_as.mark_of(request.actor)):
        return None
    opener = next((actor for actor in request.actors if opened_as.mark_of(actor) == mark), None)
    if opener is None or opened_as.SWITCH_BACK not in request.POST:
        return opened_as.refusal(request, opener=opener, current=request.actor)
    remember_actor(request, opener)
    request.actor = opener
    return None
