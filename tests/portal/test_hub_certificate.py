"""The hub's own certificate in the health check and the metrics."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from portal.health import record_heartbeat
from portal.metrics.collector import Collector
from tests import pki

pytestmark = pytest.mark.django_db

HUB = pki.pair("hub")
STARTS_AT, ENDS_AT = HUB.certificate.not_valid_before_utc, HUB.certificate.not_valid_after_utc
SECOND = timedelta(seconds=1)


def expiry_in_metrics():
    name = "isfu_hub_certificate_expiry_timestamp_seconds"
    [metric] = (each for each in Collector(timezone.now()).collect() if each.name == name)
    return metric.samples[0].value


def health_at(client, now):
    record_heartbeat(now=now)
    with time_machine.travel(now, tick=False):
        response = client.get("/health/")
    # Every web server has the same certificate, so a load balancer must not take them out for it.
    assert (response.status_code, response.json()["status"]) == (200, "ok")
    return response.json()["certificate"], response.json()["certificate_expires_at"]


@pytest.mark.parametrize(
    ("now", "state"),
    [
        (STARTS_AT - SECOND, "early"),
        (ENDS_AT - timedelta(days=30) - SECOND, "ok"),
        (ENDS_AT - timedelta(days=30), "expiring"),
        (ENDS_AT, "expiring"),
        (ENDS_AT + SECOND, "expired"),
    ],
    ids=["early", "ok", "30 days left", "last second", "expired"],
)
def test_the_certificates_state_and_end_are_shown(client, settings, tmp_path, now, state):
    old = pki.pair("old hub", days_left=-1)
    settings.ISFU_KEY_FILES = [pki.write(tmp_path, each)[0] for each in (HUB, old)]
    assert health_at(client, now) == (state, f"{ENDS_AT:%Y-%m-%dT%H:%M:%SZ}")
    assert expiry_in_metrics() == ENDS_AT.timestamp()


def test_an_intermediate_that_ends_sooner_counts(client, settings, tmp_path):
    ended = pki.pair("old hub", days_left=-1)
    settings.ISFU_KEY_FILES = [tmp_path / "hub.pem"]
    settings.ISFU_KEY_FILES[0].write_bytes(HUB.pem + ended.certificate_pem)
    assert health_at(client, timezone.now())[0] == "expired"
    assert expiry_in_metrics() == ended.certificate.not_valid_after_utc.timestamp()


def test_a_missing_key_is_shown(client, settings, tmp_path):
    settings.ISFU_KEY_FILES = [tmp_path / "none.pem"]
    assert health_at(client, timezone.now()) == ("unusable", None)
    assert expiry_in_metrics() == 0
