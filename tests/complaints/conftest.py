import pytest
import time_machine

from tests.market import NOW


@pytest.fixture
def clock():
    """Frozen at the time when the tests' complaints are filed: Tuesday 3 February 2026."""
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


@pytest.fixture
def okte(client_of):
    return client_of("okte")
