"""Tells by its content what a file is, and opens it or says how to save it."""

import io
import zipfile
from pathlib import PurePath

from spreadsheets.files.delimited import encoding_of, read_csv
from spreadsheets.files.package import ZIP_FAULTS
from spreadsheets.files.sheet import MAX_BYTES, MEGABYTE, TOO_LARGE, Sheet
from spreadsheets.files.xlsx import read_xlsx
from tsvd import Cause, InvalidInputError, Place

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xlsb", ".xls", ".ods", ".fods", ".numbers")
_MARKUP_WORKBOOKS = ("urn:schemas-microsoft-com:office:", "urn:oasis:names:tc:opendocument:")
# The member by which a ZIP is known to be a document, and the kind that it is. The first counts.
_ZIPPED_KINDS = {
    "xl/workbook.xml": "XLSX",
    "xl/workbook.bin": "XLSB",
    "meta-inf/manifest.xml": "OpenDocument",
    "index/document.iwa": "Numbers",
    "word/document.xml": "Word",
    "ppt/presentation.xml": "PowerPoint",
    # Any other Office package: its relationships say what its workbook is called.
    "_rels/.rels": "XLSX",
}

EMPTY = Cause(
    "workbook-empty-file",
    "003",
    en="The file is empty. Save it again.",
    sk="Súbor je prázdny. Uložte ho znova.",
)
PROTECTED = Cause(
    "workbook-password",
    "003",
    en="The workbook is protected by a password. Save a copy without one.",
    sk="Zošit je chránený heslom. Uložte jeho kópiu bez hesla.",
)
OTHER_FORMAT = Cause(
    "workbook-other-format",
    "007",
    en="The file is in the {kind} format, which is not read here. "
    "Open the table and save it as “Excel Workbook (*.xlsx)”.",
    sk="Súbor je vo formáte {kind}, ktorý sa tu nedá načítať. "
    "Otvorte tabuľku a uložte ju ako „Zošit programu Excel (*.xlsx)“.",
)


def is_spreadsheet(name: str, data: bytes) -> bool:
    """Return whether the file should be read as a spreadsheet, which XML and a plain ZIP should not.

    The name decides only where the content cannot.
    """
    suffix = PurePath(name).suffix.lower()
    if data.startswith(_OLE):
        return True
    if data.startswith(_ZIP_STARTS):
        kind = _zipped_kind(data)
        return kind != "ZIP" if kind else suffix in _WORKBOOK_SUFFIXES
    head = _head(data)
    if head.startswith("<"):
        return suffix == ".xls" or any(namespace in head for namespace in _MARKUP_WORKBOOKS)
    return suffix not in (".xml", ".zip")


def open_sheets(name: str, data: bytes) -> list[Sheet]:
    """Return the sheets of an XLSX or CSV file. Raises ``InvalidInputError`` if it cannot be read at all."""
    place = Place(file=name)
    if len(data) > MAX_BYTES:
        raise InvalidInputError(TOO_LARGE.error(place, limit=MAX_BYTES // MEGABYTE))
    if not data:
        raise InvalidInputError(EMPTY.error(place))
    if data.startswith(_OLE):
        fault = PROTECTED.error(place) if _ENCRYPTED in data else OTHER_FORMAT.error(place, kind="XLS")
        raise InvalidInputError(fault)
    if data.startswith(_ZIP_STARTS):
        kind = _zipped_kind(data)
        if kind not in (None, "XLSX"):
            raise InvalidInputError(OTHER_FORMAT.error(place, kind=kind))
        return read_xlsx(name, data)
    if _head(data).startswith("<"):
        raise InvalidInputError(OTHER_FORMAT.error(place, kind="XML/HTML"))
    return [read_csv(name, data)]


def _head(data: bytes) -> str:
    return data[:2048].decode(encoding_of(data), errors="replace").lstrip()


def _zipped_kind(data: bytes) -> str | None:
    """Return the kind of document that a ZIP is, or None if it is cut short or damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    except ZIP_FAULTS:
        return None
    return next((kind for member, kind in _ZIPPED_KINDS.items() if member in names), "ZIP")
