import pytest

from tests.billing.runs.billing_month import bill, read, set_tariff, set_terms


@pytest.fixture
def priced(market):
    """The first four OOM have terms and a tariff."""
    set_tariff()
    set_terms(1, 2, 3, 4)


@pytest.fixture
def january(priced):
    """The first OOM's January is billed: 100 kWh and the month, 13.10. Gives its 810."""
    readings = read()
    bill()
    return readings
