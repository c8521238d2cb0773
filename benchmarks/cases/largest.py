"""A worker's memory on the uploads with the most messages or rows that the limits allow."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings

import tsvd
from benchmarks import market, plants, traffic, uploads, workbooks
from benchmarks.figures import Figure, memory, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from consumers import layouts
from consumers.models import ConsumerRecord, Supply
from messages_app.models import Message
from portal.demo import parties
from portal.demo.points import SUPPLIED_SINCE, DemoPoint
from renewables.models import Line
from renewables.services import slots
from spreadsheets.columns import Layout
from tsvd.document.parsing import MOST_NODES_OF_A_NEW_MESSAGE

# More than an archive of the largest size can hold.
_POINTS_FOR_AN_ARCHIVE = 60_000
_DIRECTORY_BYTES_A_FILE = 100
_NODES_OF_TEN_LINES, _NODES_OF_A_QUARTER_HOUR, _NODES_OF_A_HEADING = 340, 11, 2_000


def run(lab: Lab) -> Iterator[Figure]:
    """The case ``assignments`` has the largest file of those, at its tenfold size."""
    for name, prepare, kind, username, model in (
        ("ten-line invoices in a ZIP", _archive, "messages", "pds", Message),
        ("one-line invoices in a workbook", _workbook, "messages", "pds", Message),
        ("invoice of the most lines, as XML", _long_invoice, "messages", "pds", Message),
        ("message of the most quarter-hours, as XML", _long_series, "messages", "pds", Message),
        ("new OOM with their supplies", _points, "points", "pds", Supply),
        ("new consumers with their addresses", _consumers, "consumers", "dod", ConsumerRecord),
        ("lines of an evaluation of renewables", _evaluation, "settlement", "okte", Line),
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
    return lab.scaled_down(workbooks.MOST_ROWS)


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


def _long_invoice(lab: Lab) -> tuple[Path, int]:
    invoice = traffic.invoice_of(point := _one_point())
    tens = (replace(point, serial=serial) for serial in range(_most_parts(lab, _NODES_OF_TEN_LINES)))
    lines = tuple(line for each in tens for line in traffic.invoice_of(each).lines)
    return _zipped(lab, replace(invoice, lines=lines, totals=tsvd.totals_of(lines)), str.encode), 1


def _long_series(lab: Lab) -> tuple[Path, int]:
    """With a space before each value, so that it is read segment by segment."""
    message = traffic.quarter_hours_of(_one_point(), size=_most_parts(lab, _NODES_OF_A_QUARTER_HOUR))
    return _zipped(lab, message, lambda xml: xml.replace("<QUANTITY>", "<QUANTITY> ").encode()), 1


def _most_parts(lab: Lab, nodes_each: int) -> int:
    return lab.scaled_down((MOST_NODES_OF_A_NEW_MESSAGE - _NODES_OF_A_HEADING) // nodes_each)


def _one_point() -> DemoPoint:
    market.add_points(points := list(market.points(1)))
    return points[0]


def _zipped(lab: Lab, message: tsvd.Message, spell: Callable[[str], bytes]) -> Path:
    with ZipFile(path := lab.folder / "message.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr(message.file_name, spell(tsvd.write(message).decode()))
    return path


def _evaluation(lab: Lab) -> tuple[Path, int]:
    """Every month has the most rows, and the first is a correction. A row makes two lines."""
    eics = plants.add(lab.scaled_down(slots.MOST_ROWS // plants.SPANS_A_MONTH))
    a_month = len(eics) * plants.SPANS_A_MONTH
    uploads.commit("settlement", [plants.evaluation(lab.folder, eics, size=a_month, mwh=10)], username="okte")
    return plants.evaluation(lab.folder, eics, size=_most_rows(lab), mwh=11), 2 * (a_month + _most_rows(lab))


def _points(lab: Lab) -> tuple[Path, int]:
    alike = ("Odberné miesto", "Fyzické", "Regionálna sústava", "C", parties.PDS)
    supply = (parties.SUPPLIER_A, parties.BALANCE_RESPONSIBLE, SUPPLIED_SINCE)
    rows = ((each.eic, f"Dom {each.serial}", *alike, *supply) for each in market.points(_most_rows(lab)))
    [path] = workbooks.write(lab.folder, "points", _headers(layouts.POINTS)[:10], rows)
    return path, _most_rows(lab)


def _consumers(lab: Lab) -> tuple[Path, int]:
    def row(serial: int) -> tuple[workbooks.Cell, ...]:
        number = str(2_020_000_004 + 11 * serial)  # A DIČ is divisible by 11.
        address = (f"Ulica {serial % 5_000}", str(serial % 200 + 1), None, f"Obec {serial % 2_900}", "81101")
        return (f"Odberateľ {serial}", None, number, None, *address, None, f"{serial}@example.com", "Áno")

    rows = map(row, range(_most_rows(lab)))
    [path] = workbooks.write(lab.folder, "consumers", _headers(layouts.CONSUMERS), rows)
    return path, _most_rows(lab)


def _headers(layout: Layout) -> list[str]:
    return [column.header for column in layout.columns]
