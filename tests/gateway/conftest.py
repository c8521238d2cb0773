import pytest

from messages_app.models import Way
from participants.roles import Role
from portal.demo import parties
from tests.gateway.partner import PartnerServer
from tests.gateway.systems import System, switch


@pytest.fixture
def operator(trusted, tmp_path):
    return System("pds-system", parties.PDS, Role.PDS, tmp_path)


@pytest.fixture
def supplier(trusted, tmp_path):
    """Supplier A's system, which pulls."""
    switch(Way.PULL)
    return System("dod-system", parties.SUPPLIER_A, Role.DOD, tmp_path)


@pytest.fixture
def partner(tmp_path):
    with PartnerServer(tmp_path) as server:
        yield server
