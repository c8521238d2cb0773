"""Beyond a limit comes a refusal, in a process that is killed at 1 GB or a minute of CPU."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.limits.bombs import BOMBS

pytestmark = pytest.mark.slow

PROGRAM = "import django; django.setup(); from tests.limits.bombs import main; main()"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
@pytest.mark.parametrize("name", BOMBS)
def test_it_is_refused_with_its_cause_under_the_cap(name):
    root = Path(__file__).parents[2]
    result = subprocess.run([sys.executable, "-c", PROGRAM, name], cwd=root, capture_output=True, text=True)
    assert (result.returncode, result.stdout.strip()) == (0, BOMBS[name][0]), result.stderr
