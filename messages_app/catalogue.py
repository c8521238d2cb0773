"""Every template that the portal offers, by name."""

from collections.abc import Mapping

from consumers import layouts as registry
from messages_app import workbooks
from spreadsheets.columns import Layout

LAYOUTS: Mapping[str, Layout] = {**workbooks.LAYOUTS, **registry.LAYOUTS}
