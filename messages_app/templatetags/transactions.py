"""Lets a template name a message type instead of spelling its code."""

from django import template

import tsvd

register = template.Library()


@register.filter
def transaction_code(name: str) -> str:
    """Return the code that has this name in ``tsvd.Code``."""
    code: str = getattr(tsvd.Code, name)
    return code
