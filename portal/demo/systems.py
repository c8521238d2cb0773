"""The demo's authority, the hub's key, and four partners' systems with their credentials."""

from base64 import b64decode
from datetime import datetime, timedelta
from pathlib import Path
from uuid import uuid4

from django.conf import settings

from gateway import packaging
from gateway.services import processing, receiving
from messages_app.models import Message, Way
from messages_app.services import handovers
from participants.models import Membership, Participant, ServiceAccount, User
from participants.roles import Role
from participants.services import trust
from portal.demo import parties
from portal.demo.pki import KeyPair

OPERATOR, SUPPLIER = "pds-system", "dod-system"
_ACCOUNTS = (
    (OPERATOR, parties.PDS, Role.PDS),
    (SUPPLIER, parties.SUPPLIER_A, Role.DOD),
    ("vykupca-system", parties.BUYER, Role.BUYER),
    ("vyrobca-system", parties.PRODUCER, Role.PRODUCER),
)


def folder() -> Path:
    return settings.ISFU_DATA_DIR / "credentials"


def create(*, now: datetime) -> None:
    """Create the authority, the hub's key and the service accounts, and write their credentials.

    The authority's own key is not kept, so nothing more can ever be issued under it.
    """
    starts_at = now - timedelta(days=1)
    authority = KeyPair.issue("ISFU Demo CA", by=None, starts_at=starts_at, is_authority=True)
    row = trust.new_authority(authority.certificate)
    trust.add_authority(row)
    trust.load_revocation_list(row, authority.revocation_list([], now=now))
    hub = KeyPair.issue("OKTE Demo", by=authority, starts_at=starts_at)
    # Never the path in the settings, where a real key may be.
    (settings.ISFU_DATA_DIR / "hub.pem").write_bytes(hub.pem)
    files = {"authority.crt": authority.certificate_pem, "okte.crt": hub.certificate_pem}
    for name, eic, role in _ACCOUNTS:
        pair = KeyPair.issue(name, by=authority, starts_at=starts_at)
        files[f"{name}.password"] = add_account(name, eic, role, pair, now=now).encode()
        files[f"{name}.pem"] = pair.pem
    folder().mkdir(exist_ok=True)
    for name, content in files.items():
        (folder() / name).write_bytes(content)
    handovers.switch(Participant.objects.get(eic=parties.SUPPLIER_A), Way.PULL, with_backlog=False, now=now)
    _replay_uploads(now=now)


def add_account(name: str, eic: str, role: Role, pair: KeyPair, *, now: datetime) -> str:
    """Create a service account that may call only from loopback, and return its password."""
    user = User.objects.create_user(name)
    Membership.objects.create(user=user, participant=Participant.objects.get(eic=eic), role=role)
    account = ServiceAccount(user=user, networks="127.0.0.1", mail_address=f"{name}@demo.example")
    password = account.renew_password()
    account.save()
    trust.new_certificate(pair.certificate, user=user, now=now).save()
    return password


def _replay_uploads(*, now: datetime) -> None:
    """Resend the latest messages, one under a wrong file name, so that the intake page has rows."""
    actor = parties.actor(OPERATOR)
    for index, message in enumerate(Message.unscoped.filter(sender=actor.participant).order_by("-pk")[:3]):
        fields = {str(each.tag): each.text or "" for each in packaging.pack(message)}
        content, name = b64decode(fields.pop("CONTENT")), fields.pop("FILENAME")
        receiving.store_request(
            content,
            file_name=name if index else "export.zip",
            metadata=fields,
            message_id=uuid4().urn,
            actor=actor,
            now=now,
        )
    processing.process(parties.PDS, clock=lambda: now)
