import pytest

from tests.renewables import settlement


@pytest.fixture
def okte(client_of):
    settlement.create()
    return client_of("okte")


@pytest.fixture
def published(okte):
    """A day, January and its correction: statements of all eight types."""
    loads = (settlement.A_DAY, settlement.JANUARY, settlement.CORRECTION)
    return [statement for rows in loads for statement in settlement.publish(okte, *rows)]
