"""Every template that the portal offers, by name."""

from collections.abc import Mapping

from django.conf import settings
from django.utils.module_loading import import_string

from consumers import layouts as registry
from messages_app import workbooks
from spreadsheets.columns import Layout

LAYOUTS: Mapping[str, Layout] = {
    **workbooks.LAYOUTS,
    **registry.LAYOUTS,
    **{layout.name: layout for layout in map(import_string, settings.ISFU_TEMPLATES)},
}
