import pytest
from django.core.cache import cache
from django.db.backends.base.operations import BaseDatabaseOperations
from django.test import Client
from django.utils import translation

from core import pacing
from gateway import auth_cache
from participants.models import Membership, User
from participants.roles import Role
from portal.demo import parties, points
from tests.market import PASSWORD
from tests.snapshot import Snapshot

pytest_plugins = ["tests.live", "tests.pki", "tests.speed"]


@pytest.fixture(autouse=True)
def _no_language_left_over():
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def _nothing_carried_from_one_call_to_the_next(monkeypatch):
    """What a process remembers or puts off for a second would reach into the next test."""
    monkeypatch.setattr(auth_cache, "SECONDS", 0)
    monkeypatch.setattr(pacing, "SECONDS", 0)


@pytest.fixture(scope="session", autouse=True)
def _let_tests_empty_the_append_only_tables():
    """Tests that commit end by emptying every table. Django then migrates, which puts the guards back."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded(operations, statements):
        tables = {"audit": "participants_auditentry", "statement": "renewables_statement"}
        drops = [f"DROP TRIGGER {name}_refuses_{event}" for name in tables for event in ("update", "delete")]
        if operations.connection.vendor == "postgresql":
            drops = [f"DROP TRIGGER {name}_is_append_only ON {table}" for name, table in tables.items()]
        flush(operations, [*drops, *statements])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded)
        yield


def _create_market():
    parties.create(password=PASSWORD)
    points.create(points.points(regional_count=12))
    Membership.objects.create(
        user=User.objects.create_user("basic", password=PASSWORD),
        participant=parties.actor("vyrobca").participant,
        role=Role.DEFAULT,
    )


@pytest.fixture(scope="session")
def market_rows(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return Snapshot(_create_market)


@pytest.fixture
def market(db, market_rows):
    """The demo's participants and users, a user `basic`, the first twelve points, and no messages."""
    market_rows.restore()
    cache.clear()


@pytest.fixture
def client_of(market):
    """`client_of("pds")` is a test client logged in as that user, with English pages."""

    def logged_in(username, *, role=None, language="en"):
        client = Client()
        client.force_login(User.objects.get(username=username))
        client.cookies["django_language"] = language
        if role:
            client.post("/accounts/role/", {"actor": parties.actor(username, role).key})
        return client

    return logged_in


@pytest.fixture
def pds(client_of):
    return client_of("pds")


@pytest.fixture
def dod(client_of):
    return client_of("dod")
