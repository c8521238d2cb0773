import pytest

from tests.billing.clerk import SERIALS, Clerk


@pytest.fixture
def clerk(client_of):
    """A `Clerk` whose operator has a price list, terms and meters, and has billed nothing yet."""
    ready = Clerk(client_of("seps"))
    ready.prices()
    ready.terms(*SERIALS)
    ready.meters(*SERIALS)
    return ready
