"""The drill's market: one operator, and three suppliers with a way of delivery each."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from itertools import count, cycle, islice
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone
from signing import Signing

from core import encryption
from drill.traffic import Bill
from gateway.models import Endpoint
from messages_app.models import Way
from messages_app.services import handovers
from participants.models import Participant, ServiceAccount
from participants.roles import Role
from participants.services import trust
from portal.demo import parties, points, systems
from portal.demo.pki import KeyPair
from tsvd.eic import check_character

PULLS, IS_PUSHED, IS_MAILED = parties.SUPPLIER_A, parties.SUPPLIER_B, parties.MDS
WAYS = {PULLS: Way.PULL, IS_PUSHED: Way.PUSH, IS_MAILED: Way.MAIL}


@dataclass(frozen=True, kw_only=True)
class Market:
    """One key serves all the partners' servers, and opens the mailed supplier's letters."""

    bills: list[Bill]
    password: str
    operator: Signing
    puller: Signing
    authority: KeyPair
    server: KeyPair
    server_file: Path


def create(*, size: int) -> Market:
    call_command("migrate", interactive=False, verbosity=0)
    now, password, folder = timezone.now(), secrets.token_hex(16), settings.ISFU_DATA_DIR
    parties.create(password=password)
    bills = _bills(size)
    points.create([points.DemoPoint(bill.serial, bill.point, parties.PDS, bill.supplier) for bill in bills])

    starts_at = now - timedelta(days=1)
    authority = KeyPair.issue("Drill CA", by=None, starts_at=starts_at, is_authority=True)
    trust.add_authority(row := trust.new_authority(authority.certificate))
    trust.load_revocation_list(row, authority.revocation_list([], now=now))
    pairs = {
        name: KeyPair.issue(name, by=authority, starts_at=starts_at)
        for name in ("hub", "server", "operator", "puller")
    }
    for name, pair in pairs.items():
        (folder / f"{name}.pem").write_bytes(pair.pem)
    (folder / "hub.crt").write_bytes(pairs["hub"].certificate_pem)

    def account(name: str, eic: str, role: Role) -> Signing:
        secret = systems.add_account(name, eic, role, pairs[name], now=now)
        return Signing(name, secret, key_file=folder / f"{name}.pem", okte_certificate=folder / "hub.crt")

    account("server", IS_MAILED, Role.DOD)
    return Market(
        bills=bills,
        password=password,
        operator=account("operator", parties.PDS, Role.PDS),
        puller=account("puller", PULLS, Role.DOD),
        authority=authority,
        server=pairs["server"],
        server_file=folder / "server.pem",
    )


def connect(market: Market, *, status_url: str, push_url: str, smtp_url: str) -> None:
    participants = Participant.objects.in_bulk(field_name="eic")
    authority = market.authority.certificate_pem.decode()
    login = {"username": "okte", "sealed_password": encryption.encrypt(market.password)}
    box = {"mail_address": "in@mds.example", "account": ServiceAccount.objects.get(user__username="server")}
    for eic, purpose, url, details in (
        (parties.PDS, Endpoint.Purpose.STATUS, status_url, login),
        (IS_PUSHED, Endpoint.Purpose.PUSH, push_url, login),
        (IS_MAILED, Endpoint.Purpose.MAIL, smtp_url, box),
    ):
        Endpoint.unscoped.create(
            participant=participants[eic], purpose=purpose, url=url, authority=authority, **details
        )
    for eic, way in WAYS.items():
        handovers.switch(participants[eic], way, with_backlog=False, now=timezone.now())


def _bills(size: int) -> list[Bill]:
    stems = (f"24ZDM{serial:010}" for serial in count(1))
    eics = (stem + check for stem in stems if (check := check_character(stem)) != "-")
    return list(islice(map(Bill, count(1), eics, cycle(WAYS)), size))
