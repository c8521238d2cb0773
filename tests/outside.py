"""The case files that lie beside the checkout. They are not part of the project."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_file(name):
    path = SHARED / name
    if not path.is_file():
        pytest.skip(f"needs ../shared/{name}")
    return path
