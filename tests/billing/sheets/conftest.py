import pytest

from tests.billing.sheets.meters import fit_meters


@pytest.fixture
def meters(market):
    fit_meters()
