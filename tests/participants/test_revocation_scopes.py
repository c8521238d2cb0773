"""Revocation lists that cover only a part of an authority's certificates (RFC 5280, 5.2.5 and 6.3.3)."""

from datetime import timedelta
from importlib import import_module

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from django.apps import apps
from django.core.exceptions import ValidationError
from django.utils import timezone, translation

from gateway.selectors import hub_warnings
from participants.models import Authority, Certificate, RevokedSerial, User
from participants.services import trust
from tests import pki

pytestmark = pytest.mark.usefixtures("market")

CA, NOW, Reason = pki.authority(), timezone.now(), x509.ReasonFlags
A, B = (x509.UniformResourceIdentifier(f"http://ca.example/{name}.crl") for name in "ab")
COMPROMISE = frozenset({Reason.key_compromise})
OTHER_REASONS = frozenset(Reason) - COMPROMISE - {Reason.unspecified, Reason.remove_from_crl}
UNKNOWN = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.999.1"), b"\x05\x00")
PART = x509.RelativeDistinguishedName([x509.NameAttribute(x509.NameOID.COMMON_NAME, "CRL1")])
SERIAL = 7


def scope(name=None, *, relative=None, users=False, cas=False, reasons=None, indirect=False, others=False):
    return x509.IssuingDistributionPoint(name and [name], relative, users, cas, reasons, indirect, others)


def register(name=A, reasons=None):
    """Trust the authority, and register a user's certificate that names this distribution point."""
    trust.add_authority(trust.new_authority(CA.certificate))
    own = pki.pair("pds").certificate
    builder = x509.CertificateBuilder(
        own.issuer, own.subject, own.public_key(), SERIAL, own.not_valid_before_utc, own.not_valid_after_utc
    )
    if name:
        points = x509.CRLDistributionPoints([x509.DistributionPoint([name], None, reasons, None)])
        builder = builder.add_extension(points, critical=False)
    user = User.objects.get(username="pds")
    trust.new_certificate(builder.sign(CA.key, hashes.SHA256()), user=user, now=NOW).save()


def entry(serial=SERIAL, extension=None):
    builder = x509.RevokedCertificateBuilder(serial, NOW)
    return (builder.add_extension(extension, critical=True) if extension else builder).build()


def load(extension, *entries, hour, lasts=timedelta(days=7)):
    """Load a list that was issued at this hour of the last 24, and return the certificate's fault."""
    issued_at = NOW - timedelta(hours=24 - hour)
    builder = x509.CertificateRevocationListBuilder(CA.certificate.subject, issued_at, issued_at + lasts)
    for each in entries:
        builder = builder.add_revoked_certificate(each)
    if extension:
        builder = builder.add_extension(extension, critical=True)
    trust.load_revocation_list(Authority.objects.get(), builder.sign(CA.key, hashes.SHA256()))
    return Certificate.objects.get().fault


@pytest.mark.parametrize("first", [None, scope(A)], ids=["complete", "partition"])
@pytest.mark.parametrize(
    ("later", "fault"),
    [
        (scope(B), "revoked"),
        (scope(relative=PART), "revoked"),
        (scope(cas=True), "revoked"),
        (scope(A, cas=True), "revoked"),
        (scope(A, reasons=COMPROMISE), "revoked"),
        (scope(A), None),
        (scope(users=True), None),
        (None, None),
    ],
)
def test_only_a_later_list_that_covers_a_certificate_makes_it_valid_again(first, later, fault):
    register()
    assert load(first, entry(), hour=1) == "revoked"
    assert load(later, entry(8), hour=2) == fault


@pytest.mark.parametrize(
    ("name", "reasons", "later", "fault"),
    [
        (
            x509.DirectoryName(x509.Name([*CA.certificate.subject.rdns, PART])),
            None,
            scope(relative=PART),
            None,
        ),
        (None, None, scope(x509.DirectoryName(CA.certificate.subject)), None),
        (None, None, scope(A), "revoked"),
        (A, COMPROMISE, scope(A), "revoked"),
    ],
)
def test_a_partition_is_matched_with_the_certificates_distribution_point(name, reasons, later, fault):
    register(name, reasons)
    load(None, entry(), hour=1)
    assert load(later, hour=2) == fault


def test_a_list_of_some_reasons_is_replaced_only_by_its_successor():
    register()
    load(scope(reasons=OTHER_REASONS), entry(), hour=1)
    assert load(scope(reasons=COMPROMISE), hour=2) == "revoked"
    assert load(scope(reasons=OTHER_REASONS), hour=3) is None


def test_a_lists_age_is_compared_within_its_partition():
    register()
    load(scope(B), hour=5)
    assert load(scope(A), entry(), hour=2) == "revoked"
    with pytest.raises(ValidationError):
        load(scope(A), hour=1)
    assert load(None, hour=1) == "revoked"


def test_an_indirect_list_revokes_only_by_its_own_authoritys_entries():
    register()
    own, other = (
        x509.CertificateIssuer([x509.DirectoryName(each.certificate.subject)])
        for each in (CA, pki.pair("pds"))
    )
    assert load(scope(indirect=True), entry(8, other), entry(), hour=1) is None
    assert load(scope(indirect=True), entry(8, other), entry(9, own), entry(), hour=2) == "revoked"


@pytest.mark.parametrize(
    ("extension", "entries"),
    [(scope(others=True), []), (x509.DeltaCRLIndicator(1), []), (UNKNOWN, []), (None, [entry(8, UNKNOWN)])],
    ids=["attribute certificates", "delta", "critical extension", "critical extension of an entry"],
)
def test_a_list_that_cannot_be_used_is_refused_and_changes_nothing(extension, entries):
    register()
    load(None, entry(), hour=1)
    with pytest.raises(ValidationError):
        load(extension, *entries, hour=2)
    assert Certificate.objects.get().fault == "revoked"


def test_okte_is_warned_until_current_lists_cover_every_certificate_for_every_reason():
    @translation.override("en")
    def is_warned():
        return any("no current revocation list" in each for each in hub_warnings(now=NOW))

    register()
    load(scope(A), hour=1, lasts=timedelta(hours=1))
    load(scope(B), hour=2)
    assert is_warned()
    load(scope(A, reasons=COMPROMISE), hour=3)
    assert is_warned()
    load(scope(A, reasons=OTHER_REASONS), hour=3)
    assert not is_warned()


def test_a_list_stored_without_its_scope_holds_until_a_later_one_covers_the_certificate():
    register()
    Authority.objects.update(list_issued_at=NOW - timedelta(hours=20), list_due_at=NOW + timedelta(days=1))
    RevokedSerial.objects.create(authority=Authority.objects.get(), serial="7")
    import_module("participants.migrations.0007_scopes_of_revocation_lists").keep_lists_in_use(apps, None)
    assert load(scope(A), hour=3) == "revoked"
    assert load(scope(B), hour=5) == "revoked"
    assert load(scope(A), hour=5) is None
