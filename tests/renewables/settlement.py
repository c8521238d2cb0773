"""Two buyers and three producers, and a January that was worked out on paper."""

from datetime import date
from decimal import Decimal

from django.utils import timezone

import tsvd
from participants.models import Membership, Participant, User
from portal.demo import parties
from renewables.layouts import SETTLEMENT
from renewables.models import Company, Contract, Plant, Statement
from renewables.services import publishing
from tests.market import confirm, eic_of, upload
from tests.spreadsheets.books import workbook
from tsvd.eic import OKTE

FARM, MILL, RIVAL = (eic_of(f"24X-TEST-{name}") for name in ("FARM--", "MILL--", "RIVAL-"))
A, B, C, D = (eic_of(f"24WTEST0000000{number}") for number in (1, 2, 3, 4))

HEADERS = (
    *("EIC výrobne", "Obdobie od", "Obdobie do", "Množstvo (MWh)", "Cenový index", "Limitná cena"),
    *("Cena doplatku", "Cenové rozhodnutie", "Koeficient krátenia", "Odmena výkupcu", "Vyhodnotenie"),
)


def create():
    for eic, name, role in (
        (FARM, "farm", "VYROBCA"),
        (MILL, "mill", "VYROBCA"),
        (RIVAL, "rival", "VYKUPCA"),
    ):
        participant = Participant.objects.create(
            eic=eic, name=name, is_producer=eic != RIVAL, is_buyer=eic == RIVAL
        )
        Membership.objects.create(user=User.objects.create_user(name), participant=participant, role=role)
    by_eic = Participant.objects.in_bulk(field_name="eic")
    for eic in (OKTE, parties.BUYER, parties.PRODUCER, FARM, MILL, RIVAL):
        Company.unscoped.create(
            participant=by_eic[eic],
            street="Vzorová 1",
            city="Žilina",
            zip_code="01001",
            register_entry="Vložka 1/L",
            company_number="00123455",
            tax_number="2020000001",
            vat_number="SK2020000001",
            iban="SK3112000000198742637541",
            bic="DEMOSKBX",
        )
    for eic, producer in ((A, parties.PRODUCER), (B, parties.PRODUCER), (C, FARM), (D, MILL)):
        Plant.unscoped.create(eic=eic, name=f"Elektráreň {eic[-2]}", producer=by_eic[producer], power_kw=500)
    contract("BUYER", None, parties.BUYER, 23)
    contract("RIVAL", None, RIVAL, 23)
    contract("BUY-1", parties.PRODUCER, parties.BUYER, 19)
    contract("BUY-FARM", FARM, parties.BUYER, None, billing="yearly")
    contract("BUY-MILL", MILL, RIVAL, 19)
    contract("TOP-1", parties.PRODUCER, None, 19)
    contract("TOP-FARM", FARM, None, None)


def contract(number, producer, buyer, rate, **fields):
    by_eic = Participant.objects.in_bulk(field_name="eic")
    return Contract.unscoped.create(
        number=number,
        producer=by_eic.get(producer),
        buyer=by_eic.get(buyer),
        **{"start_date": date(2025, 1, 1), "variable_symbol": "20250001"} | fields,
        is_vat_payer=rate is not None,
        vat_rate=rate,
    )


def row(plant=A, mwh="10", index="100", *, days=(1, 31), month=1, top_up=None, fee=None, **others):
    first, last = (f"{day}.{month}.2026" for day in days)
    cells = {"plant": plant, "first": first, "last": last, "mwh": mwh, "index": index, "limit": "120"}
    cells |= {"top_up": top_up, "decision": top_up and "0001/2020/E-OZ", "coefficient": None, "fee": fee}
    return tuple((cells | {"evaluation": None} | others).values())


JANUARY = (
    row(A, "100,123456", "95,5", top_up="24,5", fee="1,25"),
    row(B, "10,0050", "95,5", days=(1, 15), fee="-0,5"),
    row(B, "20", "101,000001", days=(16, 31), fee="-0,5"),
    row(C, "7,777777", "95,5", top_up="60", coefficient="0,8", fee="1,25"),
    row(D, "1", "95,5"),
)
CORRECTION = (row(A, "98", "95,5", top_up="24,5", fee="1,25"), *JANUARY[1:])
A_DAY = (row(A, "3", "80", days=(5, 5)), row(B, "1", "100", days=(5, 5)), row(C, "0,25", "80", days=(5, 5)))


def check(client, *rows):
    return upload(client, {"oze.xlsx": workbook(HEADERS, *rows)}, "settlement")


def publish(client, *rows):
    """The new statements."""
    known = Statement.unscoped.count()
    job = confirm(client, check(client, *rows))
    assert job.state == "done", problems(job)
    return list(Statement.unscoped.order_by("pk"))[known:]


def load(*rows):
    names = [column.name for column in SETTLEMENT.columns]
    parsed = [
        SETTLEMENT.parse_row(dict(zip(names, each, strict=True)), place=lambda name: tsvd.Place())
        for each in rows
    ]
    return publishing.publish(parsed, actor=parties.actor("okte"), now=timezone.now())


def problems(job):
    return [(each.finding.cause, each.finding.place.cell) for each in job.findings.all()]


def figures(statements):
    """Of each: the type, the contract, a summary's meaning, what is billed, its VAT, and what is payable."""
    return [
        (
            content.transaction,
            content.contract,
            content.lines[0].meaning,
            totals.billed,
            totals.vat,
            totals.payable,
        )
        for content in (each.read() for each in statements)
        for totals in [content.totals]
    ]


def stated(*lines):
    """Rows for `figures`, each written as words."""
    return [
        (*words[:3], *(None if each == "-" else Decimal(each) for each in words[3:]))
        for words in map(str.split, lines)
    ]
