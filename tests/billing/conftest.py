import pytest
from django.core.cache import cache

from tests.billing.clerk import EARLIER, LAST, SERIALS, Clerk
from tests.snapshot import Snapshot


@pytest.fixture(scope="session")
def ready_rows(market_rows, django_db_blocker):
    def build():
        market_rows.restore()
        clerk = Clerk()
        clerk.prices()
        clerk.terms(*SERIALS)
        clerk.meters(*SERIALS)

    with django_db_blocker.unblock():
        return Snapshot(build)


@pytest.fixture(scope="session")
def billed_rows(ready_rows, django_db_blocker):
    def build():
        ready_rows.restore()
        clerk = Clerk()
        clerk.bill(EARLIER, dict.fromkeys(SERIALS, 1000))
        clerk.bill(LAST, dict.fromkeys(SERIALS, 2000))
        assert clerk.alerts("/") == []

    with django_db_blocker.unblock():
        return Snapshot(build)


@pytest.fixture
def clerk(db, ready_rows):
    """The market, and a `Clerk` whose operator has prices, terms and meters. Use it in place of `market`."""
    ready_rows.restore()
    cache.clear()
    return Clerk()


@pytest.fixture
def billed(db, billed_rows):
    """The same, with each OOM billed 105 € for 1,000 kWh in each of the last two months."""
    billed_rows.restore()
    cache.clear()
    return Clerk()
