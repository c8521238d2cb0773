"""Keys for tests, made once a run, and a fixture that makes the market trust them."""

from datetime import timedelta
from functools import cache

import pytest
from django.utils import timezone

from participants.models import Authority, User
from participants.services import trust
from portal.demo.pki import KeyPair


def authority(name="Test CA"):
    return _authority(name)


@cache
def _authority(name):
    return KeyPair.issue(name, by=None, starts_at=timezone.now() - timedelta(days=400), is_authority=True)


@cache
def pair(name, *, by="Test CA", days_left=1000):
    starts_at = timezone.now() - timedelta(days=300)
    return KeyPair.issue(name, by=authority(by), starts_at=starts_at, lasts=timedelta(days=300 + days_left))


def write(folder, key_pair):
    """The paths of its key with the certificate, and of the certificate alone."""
    stem = folder / f"{key_pair.certificate.serial_number:x}"
    stem.with_suffix(".pem").write_bytes(key_pair.pem)
    stem.with_suffix(".crt").write_bytes(key_pair.certificate_pem)
    return stem.with_suffix(".pem"), stem.with_suffix(".crt")


def register(username, key_pair=None):
    key_pair = key_pair or pair(username)
    user, now = User.objects.get(username=username), key_pair.certificate.not_valid_before_utc
    row = trust.new_certificate(key_pair.certificate, user=user, now=now)
    row.save()
    return row


def revoke(*key_pairs):
    revocations = authority().revocation_list([each.certificate for each in key_pairs], now=timezone.now())
    trust.load_revocation_list(Authority.objects.get(subject="CN=Test CA"), revocations)


@pytest.fixture
def trusted(market, settings, tmp_path):
    """The test authority is trusted, and the hub has a key from it."""
    trust.add_authority(trust.new_authority(authority().certificate))
    revoke()
    settings.ISFU_KEY_FILES = [write(tmp_path, pair("hub"))[0]]
