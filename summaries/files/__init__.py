"""The files of an issued summary, each under the name that ``isfu summary`` gives it."""

from collections.abc import Callable, Mapping
from typing import IO

from summaries import einvoice
from summaries.files import invoic, workbook
from summaries.models import Summary

E_INVOICE = "ubl.xml"


def _write_invoic(stream: IO[bytes], summary: Summary) -> None:
    stream.write(
        invoic.write(summary.invoice, reference=f"SUM{summary.pk:011}", created_at=summary.issued_at)
    )


def _write_e_invoice(stream: IO[bytes], summary: Summary) -> None:
    stream.write(einvoice.write(summary.invoice))


def _write_workbook(stream: IO[bytes], summary: Summary) -> None:
    workbook.write(stream, summary.invoice)


WRITERS: Mapping[str, Callable[[IO[bytes], Summary], None]] = {
    "980.xml": _write_invoic,
    "documents.xlsx": _write_workbook,
    E_INVOICE: _write_e_invoice,
}
