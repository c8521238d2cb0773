"""Input far beyond the limits. Run as a program, it reads one of them under a cap and prints the causes."""

import io
import resource
import sys
import zipfile

import xlsxwriter

import tsvd
from gateway.mail import mime
from gateway.soap.faults import Fault
from gateway.soap.reading import parse_envelope
from tests.spreadsheets import books

MILLION = 1_000_000
MEMORY_CAP, CPU_SECONDS_CAP = 1024**3, 60
ENVELOPE = b'<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope">%b</s:Envelope>'


def read_xml(data):
    return [finding for _name, xml in tsvd.unpack("a", data) for finding in tsvd.validate(xml)]


def read_book(data):
    return books.read(data).findings


def read_mail(data):
    mime.sender_and_subject(data)
    mime.cms_content(mime.parse(data))
    return []


def zipped(*contents):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.xml", content)
    return stream.getvalue()


def book_with(old, new, part="xl/worksheets/sheet1.xml"):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", books.HEADERS)
        sheet.write_row("A2", ["A", 46054, 1])
    return books.rewritten(stream.getvalue(), lambda xml: xml.replace(old, new), part)


def before(end, markup, part="xl/worksheets/sheet1.xml"):
    return book_with(end, markup + end, part)


def padded_book():
    stream = io.BytesIO(books.workbook(books.HEADERS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(43):
            archive.writestr(f"xl/media/{number}.bin", bytes(10 * MILLION))
    return stream.getvalue()


def nested(depth):
    return b"<a>" * depth + b"</a>" * depth


# By name: the cause of the refusal, the reader, and what makes the input.
BOMBS = {
    "zip: unpacked size": ("zip-too-large", read_xml, lambda: zipped(*[bytes(10 * MILLION)] * 110)),
    "zip: one member": ("zip-member-too-large", read_xml, lambda: zipped(bytes(105 * MILLION))),
    "xml: elements": (
        "xml-too-many-elements",
        read_xml,
        lambda: zipped(b"<INVOIC>" + b"<a/>" * 24 * MILLION),
    ),
    "xml: elements in UTF-7": (
        "xml-too-many-elements",
        read_xml,
        lambda: b'<?xml version="1.0" encoding="UTF-7"?><INVOIC>' + b"+ADw-a/>" * 10 * MILLION,
    ),
    "xml: nesting": ("xml-too-deep-or-long", read_xml, lambda: b"<INVOIC>" + nested(MILLION)),
    "xml: one text": ("xml-too-deep-or-long", read_xml, lambda: b"<INVOIC>" + b"a" * 20 * MILLION),
    "soap: elements": (
        "request-too-many-elements",
        parse_envelope,
        lambda: ENVELOPE % (b"<a/>" * 16 * MILLION),
    ),
    "soap: nesting": ("not-soap", parse_envelope, lambda: ENVELOPE % nested(100_000)),
    "xlsx: unpacked size": ("workbook-too-large", read_book, padded_book),
    "xlsx: the far corner": (
        "workbook-too-many-cells",
        read_book,
        lambda: before("</sheetData>", '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
    ),
    "xlsx: one row": (
        "workbook-too-intricate",
        read_book,
        lambda: before("</sheetData>", "<row>" + "<c/>" * 20 * MILLION + "</row>"),
    ),
    "xlsx: rows": (
        "workbook-too-intricate",
        read_book,
        lambda: before("</sheetData>", '<row hidden="1"/>' * 5 * MILLION),
    ),
    "xlsx: other elements": (
        "workbook-too-intricate",
        read_book,
        lambda: before("</worksheet>", "<mergeCells/>" + "<a/>" * 20 * MILLION),
    ),
    "xlsx: styles": (
        "workbook-too-intricate",
        read_book,
        lambda: before("</cellXfs>", "<xf/>" * 20 * MILLION, "xl/styles.xml"),
    ),
    "xlsx: strings": (
        "workbook-too-intricate",
        read_book,
        lambda: before("</sst>", "<si/>" * 30 * MILLION, "xl/sharedStrings.xml"),
    ),
    "xlsx: declared strings": (
        "workbook-too-intricate",
        read_book,
        lambda: book_with('uniqueCount="', 'uniqueCount="9999999999', "xl/sharedStrings.xml"),
    ),
    "csv: rows": ("workbook-too-many-cells", read_book, lambda: b"a;b\n" * 10 * MILLION),
    "csv: columns": ("workbook-too-many-cells", read_book, lambda: (b"a;" * 400_000 + b"\n") * 50),
    "csv: size": ("workbook-too-large", read_book, lambda: b"a;b\n" * 27 * MILLION),
    "mail: lines": ("mail-too-intricate", read_mail, lambda: b"Subject: a\r\n" + b"\n" * 100 * MILLION),
    "mail: parts": (
        "mail-too-intricate",
        read_mail,
        lambda: b"Content-Type: multipart/mixed; boundary=b\r\n\r\n" + b"--b\r\n\r\nx\r\n" * 500_000,
    ),
    "mail: one header": ("", read_mail, lambda: b"Content-Type: a/b; " + b"a==?utf-8?q?a?=; " * MILLION),
}


def causes_under_the_cap(name):
    _cause, read, make = BOMBS[name]
    data = make()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS_CAP, CPU_SECONDS_CAP))
    try:
        return [finding.cause for finding in read(data)]
    except tsvd.InvalidInputError as error:
        return [finding.cause for finding in error.findings]
    except Fault as fault:
        return [fault.finding.cause]


def main():
    print(*causes_under_the_cap(sys.argv[1]))  # noqa: T201
