"""The invoices that the drill sends, and the files that carry them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import tsvd
from portal.demo.parties import PDS

_JANUARY = tsvd.Period.month_of(date(2026, 1, 1))
_PRICE = 25
_HEADERS = (
    "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;"
    "Kód položky;Množstvo;Jednotka;Jednotková cena"
)


@dataclass(frozen=True)
class Bill:
    serial: int
    point: str
    supplier: str

    @property
    def number(self) -> str:
        return f"F{self.serial:07}"

    @property
    def invoice(self) -> tsvd.Invoice:
        quantity = Decimal(self.serial)
        line = tsvd.InvoiceLine(
            item="CC911.0", quantity=quantity, unit="MWH", price=Decimal(_PRICE), amount=quantity * _PRICE
        )
        return tsvd.Invoice(
            transaction="910",
            reference=f"R{self.serial}",
            access_ref=self.number,
            created_at=datetime(2026, 2, 2, 8, tzinfo=UTC),
            sender=PDS,
            recipient=self.supplier,
            point=self.point,
            period=_JANUARY,
            lines=(line,),
            totals=tsvd.totals_of((line,)),
        )

    @property
    def fragments(self) -> tuple[bytes, ...]:
        """Its quantity, amount and point, as any XML of it must have them."""
        texts = (f"<QUANTITY>{self.serial}<", f">{self.serial * _PRICE}.00<", f">{self.point}<")
        return tuple(text.encode() for text in texts)

    @property
    def xml(self) -> bytes:
        return tsvd.write(self.invoice)


def as_zip(bills: Sequence[Bill]) -> bytes:
    stream = BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for bill in bills:
            archive.writestr(bill.invoice.file_name, bill.xml)
    return stream.getvalue()


def as_csv(bills: Sequence[Bill]) -> bytes:
    rows = (
        f"910;{bill.number};{bill.point};{bill.supplier};1.1.2026;31.1.2026;CC911.0;{bill.serial};MWh;{_PRICE}"
        for bill in bills
    )
    return "\r\n".join((_HEADERS, *rows)).encode()


def only_file_of(archive: bytes) -> bytes:
    with ZipFile(BytesIO(archive)) as opened:
        [name] = opened.namelist()
        return opened.read(name)
