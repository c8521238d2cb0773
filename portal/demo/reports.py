"""The demo's refused and discarded uploads, which give the report of refusals several causes."""

from datetime import datetime, timedelta

from portal.demo import parties
from spreadsheets import runner, services
from spreadsheets.importers import Upload

_HEADER = (
    "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;"
    "Kód položky;Množstvo;Jednotka;Jednotková cena"
)


def _invoices(name: str, *, point: str, quantity: str, unit: str = "MWh") -> Upload:
    row = f"910;FA-0921;{point};{parties.SUPPLIER_A};1.1.2025;31.1.2025;CC911.0;{quantity};{unit};24,87"
    return Upload(name, f"{_HEADER}\n{row}\n".encode("utf-8-sig"))


def create(point: str, *, now: datetime) -> None:
    clerk = parties.actor("pds")
    uploads = (
        _invoices("faktury.csv", point=point, quantity=""),
        _invoices("faktury-oprava.csv", point=point, quantity="", unit="MWhod"),
        _invoices("doplnenie.csv", point=point[:-1], quantity=""),
        Upload("odpocty.xml", b"<MSCONS>"),
    )
    for weeks, upload in reversed(list(enumerate(uploads, start=1))):
        at = now - timedelta(weeks=weeks)
        job = services.start_import(actor=clerk, kind="messages", uploads=[upload], now=at)
        runner.run(job.pk, now=now)
        services.discard(job, actor=clerk, now=at)
