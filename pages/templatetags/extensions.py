"""The ``{% extensions %}`` tag, by which an app adds buttons and panels to the page of an app below it.

The page names a place, and the setting ``ISFU_PAGE_EXTENSIONS`` lists the templates to render there.
"""

from django import template
from django.conf import settings
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag(takes_context=True)
def extensions(context: template.Context, place: str, **values: object) -> SafeString:
    """Render the templates listed for ``place``, each with the page's context and ``values``.

    The result is empty if none of them shows anything.
    """
    engine, parts = template.Engine.get_default(), []
    for name in settings.ISFU_PAGE_EXTENSIONS[place]:
        with context.push(values):
            parts.append(engine.get_template(name).render(context))
    return format_html_join("\n", "{}", ((part,) for part in parts if part.strip()))
