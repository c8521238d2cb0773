"""A pytest plugin that marks the slow tests, and spares the others needless work."""

import gc

import pytest
from django.db.backends.signals import connection_created
from django.dispatch import receiver
from hypothesis import is_hypothesis_test

# Each drives a browser or starts a program. A test that starts one by itself is marked by hand.
SLOW_FIXTURES = {
    "browser",
    "installation",
    "live_demo",
    "new_site",
    "office",
    "official_faults",
    "prepared_demo",
}
# A test with none of these runs the same whichever database the run is given.
DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup", "live_demo", "new_site", "prepared_demo"}

# At Python's usual 700, a tenth of a run goes to looking for cycles.
ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def pytest_configure():
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        if not (DATABASE_FIXTURES.intersection(item.fixturenames) or item.get_closest_marker("django_db")):
            item.add_marker(pytest.mark.embedded)
        if SLOW_FIXTURES.intersection(item.fixturenames) or _is_random_search(item):
            item.add_marker(pytest.mark.slow)


def _is_random_search(item):
    """Tell whether Hypothesis drives the test, or it repeats a test for a `seed` other than 0."""
    seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
    return seed != 0 or is_hypothesis_test(item.obj)


def pytest_collection_finish():
    """Modules and tests live to the end, so the garbage collector need not look at them again."""
    gc.freeze()


@receiver(connection_created)
def _do_not_wait_for_the_disk(connection, **signal):
    statement = "PRAGMA synchronous=OFF" if connection.vendor == "sqlite" else "SET synchronous_commit=off"
    connection.connection.execute(statement)
