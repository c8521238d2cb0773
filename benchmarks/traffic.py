"""Generates a month's billing data for a metering point: two registers read, and a ten-line invoice."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from random import Random
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import tsvd
from benchmarks import workbooks
from gateway.contracts import LABEL_FIELDS
from portal.demo.points import DemoPoint

MONTH = tsvd.Period.month_of(date(2026, 1, 1))
VAT_RATE = Decimal(23)

_HEADERS = (
    *("Typ správy", "Číslo dokladu", "EIC OOM", "EIC dodávateľa", "Obdobie od", "Obdobie do"),
    *("Kód položky", "Množstvo", "Jednotka", "Jednotková cena", "Sadzba DPH"),
)


def _consumed(point: DemoPoint) -> tuple[Decimal, Decimal]:
    """The kWh at the high and at the low rate."""
    chance = Random(point.serial)
    return Decimal(chance.randrange(50, 90_000)), Decimal(chance.randrange(20, 30_000))


def capacity_of(point: DemoPoint) -> Decimal:
    return Decimal(10 + point.serial % 400)


def _charges(point: DemoPoint) -> list[tuple[str, Decimal, str, Decimal]]:
    high, low = (kilowatt_hours / 1_000 for kilowatt_hours in _consumed(point))
    capacity = capacity_of(point)
    return [
        ("CC916.0", high, "MWH", Decimal("24.87")),
        ("CC917.0", low, "MWH", Decimal("6.12")),
        ("CC912.0", high + low, "MWH", Decimal("9.1143")),
        ("CC913.0", high + low, "MWH", Decimal("3.27")),
        ("CC914.0", high + low, "MWH", Decimal("15.9")),
        ("CC915.0", high + low, "MWH", Decimal("10.08")),
        ("CC918.0", high + low, "MWH", Decimal("1.63")),
        ("CC923.0", capacity, "KWT", Decimal("5.2217")),
        ("CC924.0", capacity, "KWT", Decimal("0.2763")),
        ("CC928.0", Decimal(1), "MON", Decimal("4.58")),
    ]


def _head(point: DemoPoint, prefix: str) -> dict[str, Any]:
    return {
        "reference": f"{prefix}{point.serial}",
        "access_ref": f"{prefix}26{point.serial:08}",
        "created_at": datetime(2026, 2, 2, 8, tzinfo=UTC),
        "sender": point.operator,
        "recipient": point.supplier,
        "point": point.eic,
        "period": MONTH,
    }


def readings_of(point: DemoPoint) -> tsvd.Readings:
    opening = Decimal(point.serial * 7_919 % 1_000_000)
    readings = tuple(
        tsvd.Reading(
            meter=f"{point.serial:08}",
            register=register,
            unit="KWH",
            period=MONTH,
            opening=opening,
            closing=opening + consumed,
            consumption=consumed,
        )
        for register, consumed in zip(("CINNY_ODBER_VT", "CINNY_ODBER_NT"), _consumed(point), strict=True)
    )
    return tsvd.Readings(transaction="810", readings=readings, **_head(point, "OD"))


def invoice_of(point: DemoPoint) -> tsvd.Invoice:
    lines = tuple(
        tsvd.InvoiceLine(
            item=item,
            quantity=quantity,
            unit=unit,
            period=MONTH,
            price=price,
            amount=tsvd.line_amount(quantity, price),
            vat_rate=VAT_RATE,
        )
        for item, quantity, unit, price in _charges(point)
    )
    return tsvd.Invoice(transaction="910", lines=lines, totals=tsvd.totals_of(lines), **_head(point, "FA"))


def quarter_hours_of(point: DemoPoint, *, size: int) -> tsvd.Intervals:
    """Of five registers, in as many whole days before the month's end as ``size`` values allow."""
    period = tsvd.Period(MONTH.end_date - timedelta(max(1, size // (5 * 96) - 1)), MONTH.end_date)
    starts, chance = tsvd.quarter_hours(period), Random(point.serial)
    series = tuple(
        tsvd.Series(
            register=f"REGISTER_{number}",
            unit="KWT",
            start_at=starts[0],
            values=tuple(Decimal(chance.randrange(100_000)) / 100 for _ in starts),
        )
        for number in range(5)
    )
    return replace(tsvd.Intervals(transaction="890", series=series, **_head(point, "QH")), period=period)


def invoice_workbooks(folder: Path, points: Iterable[DemoPoint], *, lines: int = 10) -> list[Path]:
    def rows() -> Iterator[tuple[workbooks.Cell, ...]]:
        for point in points:
            head = (910, _head(point, "FA")["access_ref"], point.eic, point.supplier)
            for charge in _charges(point)[:lines]:
                yield (*head, MONTH.start_date, MONTH.last_date, *charge, VAT_RATE)

    return workbooks.write(folder, "invoices", _HEADERS, rows())


def parcels(points: Iterable[DemoPoint]) -> Iterator[tuple[dict[str, str], bytes]]:
    """Each point's readings and then its invoice, zipped, with the fields that ``UploadData`` adds."""
    for point in points:
        for message in (readings_of(point), invoice_of(point)):
            xml, stream = tsvd.write(message), BytesIO()
            with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
                archive.writestr(message.file_name, xml)
            label = tsvd.label_of(xml)
            fields = {name: getattr(label, attribute) for name, attribute in LABEL_FIELDS.items()}
            yield fields | {"FILENAME": message.file_name.replace(".xml", ".zip")}, stream.getvalue()
