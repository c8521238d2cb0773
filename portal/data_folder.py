"""The folder that holds the portal's state. It is made only when something has to be kept."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from django.conf import settings


def make_data_folder() -> Path:
    """Create the data folder if it is missing, and return it.

    A new folder is private; one that the operator made keeps its permissions.
    """
    settings.ISFU_DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    return settings.ISFU_DATA_DIR


def kept_secret(path: Path, *, generate: Callable[[], str]) -> str:
    """Return the secret in `path`. The first call generates it, in a file that only its owner can read."""
    if path.is_file() and (secret := path.read_text(encoding="utf-8").strip()):
        return secret
    secret = generate()
    descriptor, draft = tempfile.mkstemp(dir=path.parent)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(f"{secret}\n")
    Path(draft).replace(path)
    return secret
