"""The hidden values that a page sends with its requests."""

import json

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from pages import reloading
from participants import opened_as

register = template.Library()

_HIDDEN = '<input type="hidden" name="{}" value="{}">'


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context, mark: str = "") -> str:
    """Render Django's tag of this name and the page's actor, so that no form can post without it."""
    token, mark = CsrfTokenNode().render(context), mark or _mark(context)
    return token + format_html(_HIDDEN, opened_as.FIELD, mark) if mark else token


@register.simple_tag(takes_context=True)
def htmx_headers(context: template.Context) -> str:
    return json.dumps({opened_as.HEADER: _mark(context)})


@register.simple_tag
def once() -> str:
    """Render the key by which ``pages.reloading`` tells a reload from another press of the button."""
    return format_html(_HIDDEN, reloading.ONCE_FIELD, reloading.new_key())


def _mark(context: template.Context) -> str:
    # Unlike the variable of that name, the attribute is there in `{% include ... only %}` too.
    return opened_as.mark_of(getattr(getattr(context, "request", None), "actor", None))
