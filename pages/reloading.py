"""Handles a browser that reloads, or returns to, a page that was the answer to a post."""

import hashlib
import secrets
from collections.abc import Callable

from django.conf import settings
from django.contrib import messages as notices
from django.core.cache import cache
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

ONCE_FIELD = "once"


def new_key() -> str:
    """Return a value for the hidden field ``once`` of a form that a reload must not carry out again."""
    return secrets.token_hex(16)


def is_repeat(request: HttpRequest) -> bool:
    return bool(request.POST.get(ONCE_FIELD)) and _cache_key(request) in cache


def use_key(request: HttpRequest) -> bool:
    """Mark the form as carried out. Return False if it already was; a post without a key never was."""
    if not request.POST.get(ONCE_FIELD):
        return True
    return cache.add(_cache_key(request), True, timeout=settings.SESSION_COOKIE_AGE)


def _cache_key(request: HttpRequest) -> str:
    return f"once:{hashlib.sha256(request.POST[ONCE_FIELD].encode()).hexdigest()}"


def post_only_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """Redirect a browser to the home page from a post-only address, where it would show an empty page.

    A browser gets there from its history, or by signing in after a button met an ended session.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_browsing = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
        if response.status_code != 405 or not is_browsing:
            return response
        notices.info(request, _("That address only answers a button, so nothing was done now."))
        return redirect("/")

    return middleware
