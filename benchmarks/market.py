"""Creates the demo's participants, with as many metering points and consumers as a case needs."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from functools import cache
from itertools import count, islice
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from signing import Signing

from code_lists.services import use_list
from consumers.models import BalanceGroup
from core.search import searchable
from messages_app.models import Way
from messages_app.services import handovers
from participants.models import Participant, User
from participants.roles import Role
from participants.services import trust
from portal.demo import parties, systems
from portal.demo.pki import KeyPair
from portal.demo.points import SUPPLIED_SINCE, DemoPoint
from tsvd.eic import check_character

PASSWORD = "only-for-loopback"  # noqa: S105
SUPPLIERS = (parties.SUPPLIER_A, parties.SUPPLIER_B)
_CLERKS = ("pds", "dod")
# The service account of each participant that has one.
ACCOUNTS = {parties.PDS: "pds-system", parties.MDS: "mds-system", **{eic: eic for eic in SUPPLIERS}}


def create() -> None:
    """Both operators use a code list, and both suppliers pull."""
    call_command("migrate", interactive=False, verbosity=0)
    now, folder = timezone.now(), settings.ISFU_DATA_DIR
    parties.create(password=PASSWORD)
    participants = Participant.objects.in_bulk(field_name="eic")
    balance = parties.BALANCE_RESPONSIBLE
    BalanceGroup.objects.create(eic=balance, responsible=participants[balance])
    starts_at = now - timedelta(days=1)
    authority = KeyPair.issue("Benchmark CA", by=None, starts_at=starts_at, is_authority=True)
    trust.add_authority(row := trust.new_authority(authority.certificate))
    trust.load_revocation_list(row, authority.revocation_list([], now=now))
    (folder / "authority.crt").write_bytes(authority.certificate_pem)
    pairs = {
        name: KeyPair.issue(name, by=authority, starts_at=starts_at)
        for name in ("hub", "server", *_CLERKS, *ACCOUNTS.values())
    }
    for name, pair in pairs.items():
        (folder / f"{name}.pem").write_bytes(pair.pem)
        (folder / f"{name}.crt").write_bytes(pair.certificate_pem)
    for user in User.objects.filter(username__in=_CLERKS):
        trust.new_certificate(pairs[user.username].certificate, user=user, now=now).save()
    for eic, name in ACCOUNTS.items():
        role = Role.DOD if eic in SUPPLIERS else Role.PDS
        (folder / f"{name}.password").write_text(systems.add_account(name, eic, role, pairs[name], now=now))
        if eic in SUPPLIERS:
            handovers.switch(participants[eic], Way.PULL, with_backlog=False, now=now)
        else:
            use_list(operator=participants[eic], name="SSE", is_own=eic == parties.PDS)


def signing_of(eic: str) -> Signing:
    folder, name = settings.ISFU_DATA_DIR, ACCOUNTS[eic]
    password = (folder / f"{name}.password").read_text()
    return Signing(name, password, key_file=folder / f"{name}.pem", okte_certificate=folder / "hub.crt")


@cache
def proxy_headers(holder: str) -> dict[str, str]:
    """What nginx would add for a client with the certificate of that account or clerk."""
    return {
        "X-Forwarded-For": "127.0.0.1",
        "X-Proxy-Secret": settings.ISFU_PROXY_SECRET,
        "X-Client-Certificate": quote((settings.ISFU_DATA_DIR / f"{holder}.crt").read_text()),
    }


def eics(prefix: str, size: int) -> Iterator[str]:
    stems = (f"{prefix}{serial:010}" for serial in count(1))
    return islice((stem + check for stem in stems if (check := check_character(stem)) != "-"), size)


def points(
    size: int, *, operators: Sequence[str] = (parties.PDS,), suppliers: Sequence[str] = SUPPLIERS
) -> Iterator[DemoPoint]:
    """Suppliers take turns point by point, and operators once all the suppliers have had theirs."""
    for index, eic in enumerate(eics("24ZDM", size)):
        turn, supplier = divmod(index, len(suppliers))
        yield DemoPoint(index + 1, eic, operators[turn % len(operators)], suppliers[supplier])


def add_points(new: Sequence[DemoPoint]) -> None:
    """Into an empty registry. A point's id is its serial."""
    ids, group = dict(Participant.objects.values_list("eic", "pk")), BalanceGroup.objects.get().pk
    alike = ("Regionálna sústava", "Odberné miesto", "Fyzické", "C", "monthly", 12, False)
    copy(
        "consumers_meteringpoint (id, eic, name, search_name, operator_id, system, meaning, kind, "
        "metering_type, billing_cycle, reading_month, is_unmetered)",
        (
            (each.serial, each.eic, each.name, searchable(each.name), ids[each.operator], *alike)
            for each in new
        ),
    )
    copy(
        "consumers_supply (point_id, supplier_id, balance_group_id, start_date)",
        ((each.serial, ids[each.supplier], group, SUPPLIED_SINCE) for each in new),
    )


def add_consumers(size: int) -> list[str]:
    """Gives their EICs. A consumer's id is its position among them, from 1."""
    codes, now = list(eics("24XCB", size)), timezone.now()
    rows = ((serial, f"{serial:08}", eic, now) for serial, eic in enumerate(codes, start=1))
    copy("consumers_consumer (id, number, eic, created_at)", rows)
    return codes


def copy(target: str, rows: Iterable[Sequence[Any]]) -> None:
    with connection.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as stream:
        for row in rows:
            stream.write_row(row)
