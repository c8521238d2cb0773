"""The demo's participants and users."""

from dataclasses import dataclass

from django.contrib.auth.hashers import make_password

from participants.actors import Actor, actors_of
from participants.models import Membership, Participant, User
from participants.roles import MarketRole, Role
from tsvd.eic import OKTE

SEPS = "10XSK-SEPS-GRIDB"
PDS = "24X-DEMO-PDS---2"
MDS = "24X-DEMO-MDS---N"
SUPPLIER_A = "24X-DEMO-DOD-A-P"
SUPPLIER_B = "24X-DEMO-DOD-B-M"
BALANCE_RESPONSIBLE = "24X-DEMO-SZ----V"
BUYER = "24X-DEMO-VYK---M"
PRODUCER = "24X-DEMO-VYR---O"

_PARTICIPANTS = (
    (OKTE, "OKTE", [MarketRole.MARKET_OPERATOR]),
    (SEPS, "SEPS", [MarketRole.TRANSMISSION_OPERATOR]),
    (PDS, "Demo Distribúcia, a.s.", [MarketRole.DISTRIBUTION_OPERATOR]),
    (MDS, "Demo Priemyselný park, s.r.o.", [MarketRole.DISTRIBUTION_OPERATOR, MarketRole.SUPPLIER]),
    (SUPPLIER_A, "Demo Dodávateľ A, a.s.", [MarketRole.SUPPLIER]),
    (SUPPLIER_B, "Demo Dodávateľ B, s.r.o.", [MarketRole.SUPPLIER]),
    (BALANCE_RESPONSIBLE, "Demo Bilančná skupina, a.s.", [MarketRole.BALANCE_RESPONSIBLE]),
    (BUYER, "Demo Výkupca, a.s.", [MarketRole.BUYER]),
    (PRODUCER, "Demo Výrobca, s.r.o.", [MarketRole.PRODUCER]),
)


@dataclass(frozen=True)
class DemoUser:
    username: str
    description: str
    participant: str
    roles: tuple[Role, ...] = (Role.DEFAULT,)


USERS = (
    DemoUser("pds", "a clerk of the regional distribution operator", PDS, (Role.PDS,)),
    DemoUser("pds-admin", "its administrator", PDS, (Role.PDS_ADMIN,)),
    DemoUser("dod", "a clerk of supplier A", SUPPLIER_A, (Role.DOD,)),
    DemoUser("dod-admin", "its administrator", SUPPLIER_A, (Role.DOD_ADMIN,)),
    DemoUser("dod-b", "a clerk of supplier B", SUPPLIER_B, (Role.DOD,)),
    DemoUser("mds", "a local system that is both operator and supplier", MDS, (Role.PDS, Role.DOD)),
    DemoUser("seps", "the transmission system operator", SEPS, (Role.SEPS,)),
    DemoUser("sz", "the balance responsible party of A and B", BALANCE_RESPONSIBLE, (Role.SZ,)),
    DemoUser("vykupca", "a renewables buyer", BUYER, (Role.BUYER,)),
    DemoUser("vyrobca", "a renewables producer", PRODUCER, (Role.PRODUCER,)),
    DemoUser("okte", "OKTE staff, with the administration", OKTE, (Role.OKTE,)),
)


def create(*, password: str) -> None:
    participants = {
        eic: Participant.objects.create(eic=eic, name=name, **{role.value: True for role in roles})
        for eic, name, roles in _PARTICIPANTS
    }
    hashed = make_password(password)
    for demo in USERS:
        is_staff = demo.participant == OKTE
        user = User.objects.create(
            username=demo.username, password=hashed, is_staff=is_staff, is_superuser=is_staff
        )
        for role in demo.roles:
            Membership.objects.create(user=user, participant=participants[demo.participant], role=role)


def actor(username: str, role: Role | None = None) -> Actor:
    """Return the user's actor in ``role``, or in their first role."""
    actors = actors_of(User.objects.get(username=username))
    return next(actor for actor in actors if role in (None, actor.role))
