"""Pins today's surface: SURFACE=tests/releases/surfaces/NAME.json pytest tests/releases/write_surface.py"""

import json
import os
from pathlib import Path

from tests.portal.test_access import ids  # noqa: F401 (a fixture with a row of nearly everything)
from tests.releases import surface


def test_write(ids, client_of):  # noqa: F811
    found = {
        **surface.lists(),
        "tasks": surface.tasks(),
        "exports": surface.export_columns(client_of, ids),
        "modules": surface.modules(),
    }
    assert all(found.values())
    Path(os.environ["SURFACE"]).write_text(json.dumps(found, indent=1, ensure_ascii=False) + "\n")
