import pytest
import time_machine

from tests.market import NOW


@pytest.fixture
def in_february_2026():
    """For uploads, whose warnings depend on how far away their dates are."""
    with time_machine.travel(NOW):
        yield
