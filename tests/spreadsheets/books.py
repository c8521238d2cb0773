"""Small workbooks for tests, made with openpyxl, and a layout to read them by."""

import io
import zipfile

import openpyxl

from spreadsheets.columns import (
    Choice,
    ChoiceColumn,
    DateColumn,
    DecimalColumn,
    IdentifierColumn,
    Layout,
    PercentColumn,
)
from spreadsheets.reader import read_tables
from tsvd import Text


def described(name, header):
    return {
        "name": name,
        "header": header,
        "label": Text(en=name, sk=header),
        "help": Text(en="Help", sk="Rada"),
    }


GOODS = Layout(
    name="goods",
    title=Text(en="Goods", sk="Tovar"),
    columns=(
        IdentifierColumn(**described("code", "Kód"), required=True, max_length=10),
        DateColumn(**described("day", "Deň dodania"), required=True),
        DecimalColumn(**described("quantity", "Množstvo"), required=True),
        ChoiceColumn(
            **described("unit", "Jednotka"), choices=(Choice("KWH", "kWh"), Choice("MON", "mesiac"))
        ),
        PercentColumn(**described("rate", "Sadzba DPH")),
    ),
)
HEADERS = [column.header for column in GOODS.columns]


def workbook(*rows, change=None):
    """``change`` gets the sheet before it is saved."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    return saved(book)


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def rewritten(data, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with the XML of one part changed, as another program might have written it."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            if name == part:
                xml, before = change(xml), xml
                assert xml != before
            new.writestr(name, xml)
    return stream.getvalue()


def read(data):
    return read_tables("goods.xlsx", data, [GOODS])


def column(contents, name):
    return [row.values.get(name) for row in contents.rows(GOODS)]


def faults(result):
    return [(finding.place.cell, finding.cause) for finding in result.findings]
