"""The parts of an XLSX file that say how to understand its sheets."""

import re
import struct
import zipfile
import zlib
from array import array
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cached_property, partial
from itertools import chain, islice, pairwise

from lxml import etree

from spreadsheets.cells import EPOCH_1900, EPOCH_1904, Month, Padded, Percentage
from spreadsheets.files.sheet import MAX_CELLS
from tsvd.document.markup import is_plainly_encoded

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError)

# A workbook made from a CSV file remembers that file's decimal mark in this custom property.
DECIMAL_MARK_PROPERTY = "isfu-decimal-mark"

_CHUNK = 64 * 1024
# Excel allows 65,490 styles, 16,384 cells a row and 1,048,576 rows, to which come the merges.
_MOST_NODES_HELD, _MOST_ELEMENTS = 2_000_000, 2_100_000

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "17": "mmm-yy"}
_LITERALS_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
_SHARED_STRING_START = re.compile(rb"<(?:[^\s<>:]+:)?si[\s/>]")
_SHARED_STRING_END = re.compile(rb"</(?:[^\s<>:]+:)?si\s*>|<(?:[^\s<>:]+:)?si\s*/>")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]{1,30})""")


class TooIntricateError(Exception):
    """A part holds far more than any spreadsheet program writes."""


def elements(xml: bytes, *names: str) -> Iterator[etree._Element]:
    """The named elements, in any namespace. Each goes, with all before it, once the next is asked for."""
    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names], resolve_entities=False, no_network=True
    )
    if not is_plainly_encoded(xml):
        raise ValueError("Its markup cannot be counted.")
    held = given = 0
    for start in range(0, len(xml), _CHUNK):
        chunk = xml[start : start + _CHUNK]
        held += chunk.count(b"<") + chunk.count(b"=")
        if held > _MOST_NODES_HELD or given > _MOST_ELEMENTS:
            raise TooIntricateError
        parser.feed(chunk)
        element = None
        for _event, element in parser.read_events():
            given += 1
            yield element
            element.clear()
        if element is not None:
            held = 0
            _drop_all_before(element)
    parser.close()


def _drop_all_before(element: etree._Element) -> None:
    while (parent := element.getparent()) is not None:
        del parent[: parent.index(element)]
        element = parent


def is_set(element: etree._Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {info.filename.lower().replace("\\", "/"): info for info in archive.infolist()}
        self.unpacked_size = sum(info.file_size for info in archive.infolist())
        if len(self._members) < len(archive.infolist()):
            raise ValueError("Two parts have one name, so it is open which of them counts.")

    def check_size(self) -> None:
        """Reads the parts that calamine loads whole. Raises ``TooIntricateError``."""
        _ = self.sheet_paths, self.telling_styles, self.string_sizes

    def part(self, path: str) -> bytes:
        info = self._members[path.lower()]
        with self._archive.open(info) as member:
            # Never more than was declared, and so counted against the limit.
            return member.read(info.file_size + 1)

    def _elements(self, path: str, *names: str) -> Iterator[etree._Element]:
        return elements(self.part(path), *names) if path.lower() in self._members else iter(())

    @cached_property
    def sheet_paths(self) -> dict[str, str]:
        """Each worksheet's name and the path of its part. Sheets of charts and macros are left out."""
        targets = {
            link.get("Id"): link.get("Target", "")
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
            if link.get("Type", "").endswith("/worksheet")
        }
        paths = {}
        for sheet in self._elements("xl/workbook.xml", "sheet"):
            link_id = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if target := targets.get(link_id):
                paths[sheet.get("name", "")] = "xl/" + target.removeprefix("/").removeprefix("xl/")
        return paths

    @cached_property
    def epoch(self) -> date:
        settings = self._elements("xl/workbook.xml", "workbookPr")
        return EPOCH_1904 if any(is_set(found, "date1904") for found in settings) else EPOCH_1900

    @cached_property
    def awaits_calculation(self) -> bool:
        """A program that cannot calculate says so, and may store 0 as the result of every formula."""
        return any(is_set(found, "fullCalcOnLoad") for found in self._elements("xl/workbook.xml", "calcPr"))

    @cached_property
    def decimal_mark(self) -> str:
        for found in self._elements("docProps/custom.xml", "property"):
            if found.get("name") == DECIMAL_MARK_PROPERTY:
                return found.findtext("*") or ""
        return ""

    @cached_property
    def string_sizes(self) -> Sequence[int]:
        """About how many bytes each shared string takes."""
        if "xl/sharedstrings.xml" not in self._members:
            return []
        xml = self.part("xl/sharedStrings.xml")
        declared = _DECLARED_STRINGS.search(xml)
        # calamine sets memory aside for as many as the part declares.
        if declared and int(declared[1]) > MAX_CELLS:
            raise TooIntricateError
        # Counted with the part's heading, the first would look too long for a glance at a large sheet.
        first = _SHARED_STRING_START.search(xml)
        offset = first.start() if first else 0
        bounds = chain([offset], (found.end() for found in _SHARED_STRING_END.finditer(xml, offset)))
        sizes = array("L", islice((end - start for start, end in pairwise(bounds)), MAX_CELLS + 1))
        if len(sizes) > MAX_CELLS:
            raise TooIntricateError
        return sizes

    @cached_property
    def telling_styles(self) -> dict[str, Callable[[float], object]]:
        """The styles that show a number otherwise than it is stored, and what each makes of one."""
        formats = dict(_BUILT_IN_FORMATS)
        format_ids: list[str] = []
        for found in self._elements("xl/styles.xml", "numFmts", "cellXfs"):
            if etree.QName(found).localname == "numFmts":
                formats |= {child.get("numFmtId", ""): child.get("formatCode", "") for child in found}
            else:
                format_ids = [style.get("numFmtId", "0") for style in found.iterchildren("{*}xf")]
        styles: dict[str, Callable[[float], object]] = {}
        for index, format_id in enumerate(format_ids):
            code = _LITERALS_IN_FORMAT.sub("", formats.get(format_id, "")).split(";")[0]
            if "%" in code:
                styles[str(index)] = Percentage
            elif len(code) > 1 and not code.strip("0"):
                styles[str(index)] = partial(Padded, width=len(code))
            elif {"m", "y", "d"}.intersection(code.lower()) == {"m", "y"}:
                styles[str(index)] = partial(Month.of_serial, epoch=self.epoch)
        return styles
