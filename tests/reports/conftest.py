import pytest
import time_machine

from tests.market import NOW


@pytest.fixture(autouse=True)
def clock():
    """Tuesday 3 February 2026, the second working day after January."""
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller
