"""A worker's memory on the uploads with the most messages or rows that the limits allow."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings

import tsvd
from benchmarks import market, traffic, uploads, workbooks
from benchmarks.figures import Figure, memory, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from consumers import layouts
from consumers.models import ConsumerRecord, Supply
from messages_app.models import Message
from portal.demo import parties
from portal.demo.points import SUPPLIED_SINCE
from spreadsheets.columns import Layout

# More than an archive of the largest size can hold.
_POINTS_FOR_AN_ARCHIVE = 60_000
_DIRECTORY_BYTES_A_FILE = 100


def run(lab: Lab) -> Iterator[Figure]:
    """The case ``assignments`` has the largest file of those, at its tenfold size."""
    for name, prepare, kind, username, model in (
        ("ten-line invoices in a ZIP", _archive, "messages", "pds", Message),
        ("one-line invoices in a workbook", _workbook, "messages", "pds", Message),
        ("new OOM with their supplies", _points, "points", "pds", Supply),
        ("new consumers with their addresses", _consumers, "consumers", "dod", ConsumerRecord),
    ):
        lab.restore(EMPTY)
        path, size = apart(partial(prepare, lab))
        lab.save("registry")
        figure = timing(
            f"{size:,} {name}", [measured(partial(uploads.commit, kind, [path], username=username))]
        )
        expect(f"Stored of the {name}", model.unscoped.count(), size)
        yield from (figure, memory(figure))


def _most_rows(lab: Lab) -> int:
    return min(lab.scaled(workbooks.MOST_ROWS), workbooks.MOST_ROWS)


def _archive(lab: Lab) -> tuple[Path, int]:
    market.add_points(points := list(market.points(lab.scaled(_POINTS_FOR_AN_ARCHIVE))))
    path, room, count = lab.folder / "invoices.zip", lab.scaled(settings.ISFU_MAX_UPLOAD_BYTES), 0
    with path.open("wb") as stream, ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for count, invoice in enumerate(map(traffic.invoice_of, points), start=1):
            archive.writestr(invoice.file_name, tsvd.write(invoice))
            if stream.tell() + count * _DIRECTORY_BYTES_A_FILE > room:
                break
    return path, count


def _workbook(lab: Lab) -> tuple[Path, int]:
    market.add_points(points := list(market.points(_most_rows(lab))))
    [path] = traffic.invoice_workbooks(lab.folder, points, lines=1)
    return path, len(points)


def _points(lab: Lab) -> tuple[Path, int]:
    alike = ("Odberné miesto", "Fyzické", "Regionálna sústava", "C", parties.PDS)
    supply = (parties.SUPPLIER_A, parties.BALANCE_RESPONSIBLE, SUPPLIED_SINCE)
    rows = ((each.eic, f"Dom {each.serial}", *alike, *supply) for each in market.points(_most_rows(lab)))
    [path] = workbooks.write(lab.folder, "points", _headers(layouts.POINTS)[:10], rows)
    return path, _most_rows(lab)


def _consumers(lab: Lab) -> tuple[Path, int]:
    def row(serial: int) -> tuple[workbooks.Cell, ...]:
        number = str(2_020_000_000 + serial)
        address = (f"Ulica {serial % 5_000}", str(serial % 200 + 1), None, f"Obec {serial % 2_900}", "81101")
        return (f"Odberateľ {serial}", None, number, None, *address, None, f"{serial}@example.com", "Áno")

    rows = map(row, range(_most_rows(lab)))
    [path] = workbooks.write(lab.folder, "consumers", _headers(layouts.CONSUMERS), rows)
    return path, _most_rows(lab)


def _headers(layout: Layout) -> list[str]:
    return [column.header for column in layout.columns]
