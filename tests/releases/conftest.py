import json
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.live import throwaway_demo

ROOT = Path(__file__).parents[2]


class Site:
    """The real `isfu` on an empty database of the kind that this run tests."""

    def __init__(self, installation):
        self.installation, self.environment = installation, installation.environment
        self.environment |= {
            "ISFU_SECRET_KEY": "only-for-tests",
            "ISFU_HTTPS": "false",
            "PYTHONPATH": str(ROOT),
        }
        installation.data_dir.mkdir()

    def call(self, module, expression):
        """The value of the expression, in a process that has imported this module of the tests."""
        code = f"import json; from tests.releases import {module}; print(json.dumps({module}.{expression}))"
        return json.loads(self.isfu("shell", "--verbosity", "0", "-c", code))

    def isfu(self, *arguments):
        result = self.installation.run(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout


@pytest.fixture
def new_site(tmp_path_factory):
    with ExitStack() as stack:
        yield lambda: Site(stack.enter_context(throwaway_demo(tmp_path_factory.mktemp("site"))))
