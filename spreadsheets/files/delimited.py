"""Reads CSV in the encodings and dialects that spreadsheets save."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from spreadsheets.files.sheet import MAX_CELLS, MAX_ROWS, TOO_MANY_CELLS, Sheet
from tsvd import Cause, InvalidInputError, Place

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = ";\t,|"
# A spreadsheet that separates by semicolons does so because its decimal mark is the comma, and vice versa.
_DECIMAL_MARKS = {";": ",", ",": "."}
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\r\n])"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_LENGTH = 65_536
_LONGEST_LINE = 1_000_000
_MOST_COLUMNS = 16_384
_LEGACY_CODE_PAGES = {"cp852": "MS-DOS", "mac-latin2": "Macintosh", "iso-8859-2": "ISO-8859-2"}
_LETTERS = "áäčďéěíĺľňóôöőŕřšťúůüűýž"
_USUAL = frozenset(f"{_LETTERS}{_LETTERS.upper()}\xa0€–—„“”‚‘’…°§×")
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08]")

NOT_TEXT = Cause(
    "workbook-unknown-format",
    "007",
    en="The file is neither an XLSX workbook nor CSV text in UTF-8, UTF-16 or Windows-1250. "
    "Save it from Excel as “Excel Workbook (*.xlsx)”.",
    sk="Súbor nie je zošit XLSX ani text CSV v kódovaní UTF-8, UTF-16 alebo Windows-1250. "
    "Uložte ho z Excelu ako „Zošit programu Excel (*.xlsx)“.",
)
LEGACY_CODE_PAGE = Cause(
    "csv-code-page",
    "007",
    en="The file seems to be “CSV ({kind})”, which would garble its accents. Save it as “CSV UTF-8”.",
    sk="Súbor je zrejme uložený ako „CSV ({kind})“, čo by skomolilo diakritiku. Uložte ho ako „CSV UTF-8“.",
)
ENDLESS_CELL = Cause(
    "csv-endless-cell",
    "003",
    en="A value in this row has over 131,072 characters. Shorten it, or close its quotation marks.",
    sk="Hodnota v tomto riadku má viac ako 131 072 znakov. Skráťte ju alebo uzavrite jej úvodzovky.",
)
BROKEN_QUOTES = Cause(
    "csv-broken-quotes",
    "003",
    en="A quoted value that starts in this row does not end where its cell does. Mend the quotation marks.",
    sk="Hodnota v úvodzovkách, ktorá sa začína v tomto riadku, sa nekončí spolu s bunkou. Opravte úvodzovky.",
)


def escaped(text: str) -> str:
    """Escape text that a spreadsheet would run as a formula. Reading undoes it."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def encoding_of(data: bytes) -> str:
    """Return the encoding that the first bytes show, or ``utf-8`` if they show none."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def read_csv(name: str, data: bytes) -> Sheet:
    encoding, sample = _decodable(name, data)
    declared = _DECLARED_DELIMITER.match(sample)
    delimiter = declared[1] if declared else _likeliest_delimiter(sample)

    def records() -> Iterator[list[str]]:
        lines = io.TextIOWrapper(io.BytesIO(data), encoding=encoding, newline="")
        # Excel does not show the line that declares the delimiter, nor count it as a row.
        return csv.reader(islice(lines, 1 if declared else 0, None), delimiter=delimiter, strict=True)

    def rows() -> Iterator[list[object]]:
        for record in records():
            yield [_unescaped(cell) if cell[:1] in "'=" and cell else cell for cell in record]

    height = _checked_height(name, records())
    mark = _DECIMAL_MARKS.get(delimiter, "")
    is_open = not data.rstrip(b"\0").endswith((b"\n", b"\r"))
    return Sheet(
        name="", height=height, rows=rows, delimiter=delimiter, decimal_mark=mark, ends_in_mid_line=is_open
    )


def _decodable(name: str, data: bytes) -> tuple[str, str]:
    """Return the encoding in which the whole file is lines of text, and the start of that text."""
    marked = encoding_of(data)
    for encoding in (marked, "cp1250") if marked == "utf-8" else (marked,):
        if encoding == "cp1250" and (kind := _legacy_code_page(data)):
            raise InvalidInputError(LEGACY_CODE_PAGE.error(Place(file=name), kind=kind))
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        is_binary = text.startswith("%PDF") or _CONTROL_CHARACTER.search(text, 0, 200)
        if not is_binary and not _has_endless_line(text):
            return encoding, text[:_SAMPLE_LENGTH]
    raise InvalidInputError(NOT_TEXT.error(Place(file=name)))


def _legacy_code_page(data: bytes) -> str:
    """Return the name of the legacy code page that the file seems to be in, or an empty string.

    Excel also saves CSV in these. They can only be guessed, so the file is refused and not read in one.
    """
    accented = bytes(set(data.translate(None, bytes(range(128)))))

    def fits(encoding: str) -> bool:
        return _USUAL.issuperset(accented.decode(encoding, errors="replace"))

    return (
        "" if fits("cp1250") else next((kind for page, kind in _LEGACY_CODE_PAGES.items() if fits(page)), "")
    )


def _has_endless_line(text: str) -> bool:
    blocks = (text[end - _LONGEST_LINE : end] for end in range(_LONGEST_LINE, len(text), _LONGEST_LINE))
    return any("\n" not in block and "\r" not in block for block in blocks)


def _likeliest_delimiter(sample: str) -> str:
    """Guess the delimiter from the start of the file.

    Commas also stand in numbers and names, so a semicolon or tab that splits most rows goes first.
    """
    splits = {}
    for delimiter in _DELIMITERS:
        records = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
        counts = [len(record) - 1 for record in records if record]
        if delimiter in ";\t" and 2 * sum(map(bool, counts)) > len(counts):
            return delimiter
        splits[delimiter] = sum(counts)
    return max(splits, key=splits.__getitem__)


def _checked_height(name: str, records: Iterator[list[str]]) -> int:
    """Return the number of the last row that holds anything.

    It checks the whole file on the way, so that later passes cannot fail.
    """
    height = number = cells = 0
    try:
        for number, record in enumerate(records, start=1):
            cells += len(record) or 1
            if any(record):
                height = number
            if height > MAX_ROWS or cells > 2 * MAX_CELLS or len(record) > _MOST_COLUMNS:
                raise InvalidInputError(TOO_MANY_CELLS.error(Place(file=name, row=number)))
    except csv.Error as error:
        cause = ENDLESS_CELL if "field limit" in str(error) else BROKEN_QUOTES
        raise InvalidInputError(cause.error(Place(file=name, row=number + 1))) from None
    return height


def _unescaped(cell: str) -> str:
    if cell[0] == "'":
        return cell[1:] if _FORMULA_START.match(cell) else cell
    # Other programs write ="0450261" to make Excel keep the zero.
    literal = _TEXT_FORMULA.fullmatch(cell)
    return literal[1] if literal else cell
