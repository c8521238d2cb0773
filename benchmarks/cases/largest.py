"""A worker's memory on the uploads with the most messages that the limits allow."""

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
from messages_app.models import Message

# More than an archive of the largest size can hold.
_POINTS_FOR_AN_ARCHIVE = 60_000
_DIRECTORY_BYTES_A_FILE = 100


def run(lab: Lab) -> Iterator[Figure]:
    for name, prepare in (
        ("ten-line invoices in a ZIP", _archive),
        ("one-line invoices in a workbook", _workbook),
    ):
        lab.restore(EMPTY)
        path, size = apart(partial(prepare, lab))
        lab.save("registry")
        figure = timing(
            f"{size:,} {name}", [measured(partial(uploads.commit, "messages", [path], username="pds"))]
        )
        expect("Messages stored", Message.unscoped.count(), size)
        yield from (figure, memory(figure))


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
    market.add_points(
        points := list(market.points(min(lab.scaled(workbooks.MOST_ROWS), workbooks.MOST_ROWS)))
    )
    [path] = traffic.invoice_workbooks(lab.folder, points, lines=1)
    return path, len(points)
