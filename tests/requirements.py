"""What a test needs from the machine. A laptop may lack it; CI may not."""

import os
import shutil

import pytest


def unavailable(what):
    """Skip the test for want of `what`, or fail it in CI, where a skip would go unnoticed."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}", pytrace=False)
    pytest.skip(f"needs {what}")


def require_program(*names):
    """The path of the first of these programs that is on PATH."""
    for name in names:
        if path := shutil.which(name):
            return path
    return unavailable(f"{names[0]} on PATH")
