import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

from tests.requirements import require_program

ROOT = Path(__file__).parents[2]
CATALOGUE = "locale/sk/LC_MESSAGES/django.po"


@pytest.mark.slow
def test_every_text_in_the_source_has_a_slovak_translation(tmp_path):
    require_program("xgettext")
    for folder in ("locale", "templates", *(marker.parent.name for marker in ROOT.glob("*/py.typed"))):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = {"PATH": str(Path(require_program("msgmerge")).parent), "LANG": "C.UTF-8"}
    command = [sys.executable, "-m", "django", "makemessages", "--locale", "sk"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    entries = [entry for entry in polib.pofile(tmp_path / CATALOGUE) if not entry.obsolete]
    assert len(entries) > 100
    assert [entry.msgid for entry in entries if not entry.translated()] == []
