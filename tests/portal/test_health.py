from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.db import connection

from portal.health import record_heartbeat
from portal.models import Heartbeat
from portal.tasks import heartbeat

pytestmark = pytest.mark.django_db

NOON = datetime(2026, 5, 4, 12, tzinfo=UTC)
NO_KEY = {"certificate": "unusable", "certificate_expires_at": None}


@pytest.fixture(autouse=True)
def no_key(settings, tmp_path):
    settings.ISFU_KEY_FILES = [tmp_path / "none.pem"]


def test_a_portal_whose_worker_has_just_run_is_healthy(client):
    with time_machine.travel(NOON, tick=False):
        heartbeat()
        response = client.get("/health/")

    assert response.status_code == 200
    assert response.json() == NO_KEY | {
        "status": "ok",
        "database": "ok",
        "worker": "ok",
        "worker_seen_at": "2026-05-04T12:00:00Z",
    }
    assert "no-store" in response["Cache-Control"]


def test_a_worker_that_never_ran_is_down(client):
    response = client.get("/health/")

    assert response.status_code == 503
    assert response.json() == NO_KEY | {
        "status": "down",
        "database": "ok",
        "worker": "down",
        "worker_seen_at": None,
    }


@pytest.mark.parametrize(("silence", "status", "worker"), [(90, 200, "ok"), (91, 503, "down")])
def test_a_worker_is_down_after_ninety_silent_seconds(client, silence, status, worker):
    record_heartbeat(now=NOON)

    with time_machine.travel(NOON + timedelta(seconds=silence), tick=False):
        response = client.get("/health/")

    assert (response.status_code, response.json()["worker"]) == (status, worker)


def test_a_database_that_cannot_be_read_is_down_and_its_error_is_not_shown(client):
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE portal_heartbeat")  # The test's transaction brings it back.

    response = client.get("/health/")

    assert response.status_code == 503
    assert response.json() == NO_KEY | {
        "status": "down",
        "database": "down",
        "worker": "unknown",
        "worker_seen_at": None,
    }


def test_a_heartbeat_replaces_the_one_before():
    record_heartbeat(now=NOON)
    record_heartbeat(now=NOON + timedelta(seconds=15))

    assert Heartbeat.objects.get().beat_at == NOON + timedelta(seconds=15)


def test_a_monitor_needs_no_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    heartbeat()

    assert client.get("/health/").status_code == 200
    assert client.get("/accounts/login/").status_code == 301
