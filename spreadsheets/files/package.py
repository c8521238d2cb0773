"""Reads the parts of an XLSX file that describe its sheets: relationships, styles and shared strings."""

import posixpath
import re
import struct
import zipfile
import zlib
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain, islice, pairwise
from typing import TypeVar
from urllib.parse import unquote

from lxml import etree

from spreadsheets.cells import EPOCH_1900, EPOCH_1904
from spreadsheets.files import number_formats
from spreadsheets.files.sheet import MAX_CELLS
from tsvd.document.markup import is_plainly_encoded

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError)

# A workbook made from a CSV file remembers that file's decimal mark in this custom property.
DECIMAL_MARK_PROPERTY = "isfu-decimal-mark"

# Where Excel puts these parts, by the type of the workbook's link to them.
USUAL_PARTS = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
_USUAL_WORKBOOK = "xl/workbook.xml"

_CHUNK = 64 * 1024
# Excel allows 65,490 styles, 16,384 cells a row and 1,048,576 rows, to which come the merges.
_MOST_NODES_HELD, _MOST_ELEMENTS = 2_000_000, 2_100_000
_LONGEST_FORMAT = 255

_SHARED_STRING_START = re.compile(rb"<(?:[^\s<>:]+:)?si[\s/>]")
_SHARED_STRING_END = re.compile(rb"</(?:[^\s<>:]+:)?si\s*>|<(?:[^\s<>:]+:)?si\s*/>")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]{1,30})""")

_Found = TypeVar("_Found")


class TooIntricateError(Exception):
    """A part holds far more than any spreadsheet program writes."""


def elements(xml: bytes, *names: str) -> Iterator[etree._Element]:
    """Yield the named elements, in any namespace, without keeping the tree in memory.

    Each is cleared, with all before it, once the next is asked for.
    """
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


@dataclass(frozen=True, slots=True)
class _Link:
    """A relationship between parts. ``target`` is as written, ``path`` from the package's root."""

    kind: str
    target: str
    path: str


@dataclass(frozen=True, slots=True)
class _ListedSheet:
    name: str
    link_id: str
    is_visible: bool


class Package:
    """The ZIP package of an XLSX file, with access to its parts.

    Parts are found by the package's relationships, and by their usual names where it has none.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {info.filename.lower().replace("\\", "/"): info for info in archive.infolist()}
        self.unpacked_size = sum(info.file_size for info in archive.infolist())
        if len(self._members) < len(archive.infolist()):
            raise ValueError("Two parts have one name, so it is open which of them counts.")

    def check_size(self) -> None:
        """Raise ``TooIntricateError`` if a part that calamine loads whole is too large."""
        _ = self.sheet_paths, self.telling_styles, self.string_sizes

    def has(self, path: str) -> bool:
        return path.lower() in self._members

    def part(self, path: str) -> bytes:
        info = self._members[path.lower()]
        with self._archive.open(info) as member:
            # Never more than was declared, and so counted against the limit.
            return member.read(info.file_size + 1)

    def _elements(self, path: str, *names: str) -> Iterator[etree._Element]:
        return elements(self.part(path), *names) if self.has(path) else iter(())

    def _links_from(self, source: str) -> dict[str, _Link]:
        folder, name = posixpath.split(source)
        links = {}
        for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = link.get("Target", "")
            written = target.replace("\\", "/")
            # Some programs write a path from the root without its slash.
            paths = [
                posixpath.normpath(posixpath.join("/", start, spelling)).lstrip("/")
                for start in (folder, "")
                for spelling in (written, unquote(written))
            ]
            path = next(filter(self.has, paths), paths[0])
            links[link.get("Id", "")] = _Link(link.get("Type", "").rpartition("/")[2], target, path)
        return links

    @cached_property
    def _workbook(self) -> str:
        links = self._links_from("").values()
        return next((link.path for link in links if link.kind == "officeDocument"), _USUAL_WORKBOOK)

    @cached_property
    def _links(self) -> dict[str, _Link]:
        return self._links_from(self._workbook)

    def path_of(self, kind: str) -> str:
        """Return the path of one of the ``USUAL_PARTS``."""
        linked = (link.path for link in self._links.values() if link.kind == kind and self.has(link.path))
        return next(linked, USUAL_PARTS[kind])

    @cached_property
    def has_usual_paths(self) -> bool:
        """Whether the parts are where Excel puts them, and are linked to as Excel does it."""
        sheets = (link for link in self._links.values() if link.kind == "worksheet")
        return (
            self._workbook == _USUAL_WORKBOOK
            and all(self.path_of(kind) == path for kind, path in USUAL_PARTS.items())
            and all(link.path.startswith("xl/") and link.target in _spellings(link.path) for link in sheets)
        )

    @cached_property
    def _sheets(self) -> list[_ListedSheet]:
        sheets = [
            _ListedSheet(
                name=sheet.get("name", ""),
                link_id=next((value for key, value in sheet.items() if key.endswith("}id")), ""),
                is_visible=sheet.get("state", "visible") == "visible",
            )
            for sheet in self._elements(self._workbook, "sheet")
        ]
        if not sheets or len({sheet.name for sheet in sheets}) < len(sheets):
            raise ValueError("It lists no sheets, or two of one name.")
        return sheets

    @cached_property
    def hidden_sheets(self) -> set[str]:
        return {sheet.name for sheet in self._sheets if not sheet.is_visible}

    @cached_property
    def sheet_paths(self) -> dict[str, str]:
        """Each worksheet's name and the path of its part. Sheets of charts and macros are left out."""
        paths = {}
        for sheet in self._sheets:
            link = self._links.get(sheet.link_id)
            if not sheet.link_id or (link and link.kind != "worksheet"):
                continue
            if link and self.has(link.path):
                paths[sheet.name] = link.path
            elif sheet.is_visible:
                raise ValueError("A sheet that may have held data is lost.")
        return paths

    @cached_property
    def epoch(self) -> date:
        settings = self._elements(self._workbook, "workbookPr")
        return EPOCH_1904 if any(is_set(found, "date1904") for found in settings) else EPOCH_1900

    @cached_property
    def awaits_calculation(self) -> bool:
        """Whether the workbook asks to be calculated when it is opened.

        A program that cannot calculate asks for that, and may store 0 as the result of every formula.
        """
        return any(is_set(found, "fullCalcOnLoad") for found in self._elements(self._workbook, "calcPr"))

    @cached_property
    def decimal_mark(self) -> str:
        for found in self._elements("docProps/custom.xml", "property"):
            if found.get("name") == DECIMAL_MARK_PROPERTY:
                return found.findtext("*") or ""
        return ""

    @cached_property
    def string_sizes(self) -> Sequence[int]:
        """About how many bytes each shared string takes."""
        if not self.has(path := self.path_of("sharedStrings")):
            return []
        xml = self.part(path)
        declared = _DECLARED_STRINGS.search(xml)
        # calamine sets memory aside for as many as the part declares.
        if declared and int(declared[1]) > MAX_CELLS:
            raise TooIntricateError
        # Start at the first string: with the part's heading it would look too long for ``glance``.
        first = _SHARED_STRING_START.search(xml)
        offset = first.start() if first else 0
        bounds = chain([offset], (found.end() for found in _SHARED_STRING_END.finditer(xml, offset)))
        sizes = array("L", islice((end - start for start, end in pairwise(bounds)), MAX_CELLS + 1))
        if len(sizes) > MAX_CELLS:
            raise TooIntricateError
        return sizes

    @cached_property
    def _format_codes(self) -> dict[str, str]:
        """The number format of each style, by the index that cells give."""
        formats = dict(number_formats.BUILT_IN)
        format_ids: list[str] = []
        for found in self._elements(self.path_of("styles"), "numFmts", "cellXfs"):
            if etree.QName(found).localname == "numFmts":
                formats |= {child.get("numFmtId", ""): child.get("formatCode", "") for child in found}
            else:
                format_ids = [style.get("numFmtId", "0") for style in found.iterchildren("{*}xf")]
        codes = {key: code[:_LONGEST_FORMAT] for key, code in formats.items()}
        return {str(index): codes[key] for index, key in enumerate(format_ids) if key in codes}

    def _by_style(self, of_code: Callable[[str], _Found | None]) -> dict[str, _Found]:
        """Apply ``of_code`` to each style's format, once for a format that many styles share."""
        by_code = {code: of_code(code) for code in set(self._format_codes.values())}
        return {style: found for style, code in self._format_codes.items() if (found := by_code[code])}

    @cached_property
    def telling_styles(self) -> dict[str, Callable[[float], object]]:
        """The styles that show a number otherwise than it is stored, each with its converter."""
        return self._by_style(lambda code: number_formats.number_reader(code, epoch=self.epoch))

    @cached_property
    def text_styles(self) -> dict[str, Callable[[str], object]]:
        """The styles that add to a text, each with its converter."""
        return self._by_style(number_formats.text_reader)

    @cached_property
    def time_styles(self) -> list[str]:
        """The styles that show a number as a date, a time or a duration."""
        return list(self._by_style(number_formats.shows_time))


def _spellings(path: str) -> tuple[str, str]:
    return f"/{path}", path.removeprefix("xl/")
