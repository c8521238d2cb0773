"""Generates plants, each with its own producer, a contract for the purchase and one for the top-up."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice, pairwise
from pathlib import Path

import tsvd
from benchmarks import market, workbooks
from participants.models import Participant
from portal.demo import parties
from renewables.layouts import SETTLEMENT
from renewables.models import Company, Contract, Plant
from tsvd.eic import OKTE

SPANS_A_MONTH = 5
_SINCE = date(2024, 1, 1)
_DETAILS = {
    "street": "Vzorová 1",
    "city": "Žilina",
    "zip_code": "01001",
    "company_number": "99000008",
    "tax_number": "9990000001",
    "vat_number": "SK9990000001",
    "iban": "SK3112000000198742637541",
    "bic": "DEMOSKBX",
    "register_entry": "Ukážkový obchodný register, vložka 1/L",
}


def add(size: int) -> list[str]:
    """Gives their EICs."""
    okte, buyer = (Participant.objects.get(eic=eic) for eic in (OKTE, parties.BUYER))
    producers = Participant.objects.bulk_create(
        Participant(eic=eic, name=f"Výrobca {eic}", is_producer=True) for eic in market.eics("24XVB", size)
    )
    Company.unscoped.bulk_create(Company(participant=each, **_DETAILS) for each in (okte, buyer, *producers))
    plants = Plant.unscoped.bulk_create(
        Plant(eic=eic, name=f"Elektráreň {eic}", producer=producer, power_kw=1_000)
        for eic, producer in zip(market.eics("24WVB", size), producers, strict=True)
    )
    pairs = [(None, buyer), *((producer, payer) for producer in producers for payer in (buyer, None))]
    Contract.unscoped.bulk_create(
        Contract(
            number=f"OZE-{serial}",
            producer=producer,
            buyer=payer,
            start_date=_SINCE,
            variable_symbol=str(serial),
            is_vat_payer=True,
            vat_rate=19,
        )
        for serial, (producer, payer) in enumerate(pairs, start=1)
    )
    return [plant.eic for plant in plants]


def evaluation(folder: Path, plants: Sequence[str], *, size: int, mwh: int) -> Path:
    """Month after month, each in five spans of days, until it has ``size`` rows."""

    def rows() -> Iterator[tuple[workbooks.Cell, ...]]:
        month = tsvd.Period.month_of(_SINCE)
        prices = (Decimal("95.5"), 120, Decimal("24.5"), "0001/2020/E-OZ", None, Decimal("1.25"))
        while True:
            firsts = [month.start_date + timedelta(5 * span) for span in range(SPANS_A_MONTH)]
            for first, end in pairwise([*firsts, month.end_date]):
                for serial, eic in enumerate(plants):
                    yield (eic, first, end - timedelta(1), mwh + Decimal(serial) / 1_000, *prices)
            month = tsvd.Period.month_of(month.end_date)

    headers = [column.header for column in SETTLEMENT.columns]
    [path] = workbooks.write(folder, f"evaluation-{mwh}", headers, islice(rows(), size))
    return path
