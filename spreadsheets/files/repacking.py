"""Repacks a workbook into the one shape that calamine is sure to read as the prescan did.

calamine looks for some parts by their usual names, refuses a sheet without a part and a ZIP whose two
timestamps of a member differ, and fails on a date or a duration that it cannot represent.
"""

import io
import re
import zipfile
from xml.sax.saxutils import quoteattr

from spreadsheets.cells import EPOCH_1904
from spreadsheets.files.package import USUAL_PARTS, Package

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
_LINK_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_LARGEST_SERIAL = 1e8
# The style of a cell whose value is not plainly a serial. It starts with a literal, which is found quickly.
_STYLE_OF_ODD_VALUE = (
    rb"""s=["'](?:%b)["'](?=[^<>]{0,200}+>\s*+(?:<(?:\w+:)?f\b[^<]*+(?:</[^<]*+)?)?<(?:\w+:)?v>"""
    rb"(?!\d{1,7}+(?:\.\d*+)?(?:<|[Ee]?-))([^<]+))"
)


def has_extreme_times(xml: bytes, package: Package) -> bool:
    """Return whether a sheet has a cell whose format shows as a time a number far too large for one."""
    return bool(package.time_styles) and any(map(_is_extreme, _odd_times(package).finditer(xml)))


def repacked(package: Package) -> bytes:
    """Return the worksheets, styles and texts under their usual names, with extreme times as numbers."""
    numbers = {path: number for number, path in enumerate(dict.fromkeys(package.sheet_paths.values()), 1)}
    sheets = "".join(
        f'<sheet name={quoteattr(title)} sheetId="{index}" r:id="rId{numbers[path]}"/>'
        for index, (title, path) in enumerate(package.sheet_paths.items(), 1)
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        copy.writestr("_rels/.rels", _links("officeDocument", ["xl/workbook.xml"]))
        copy.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINK_TYPES}">'
            f'<workbookPr date1904="{package.epoch == EPOCH_1904:d}"/><sheets>{sheets}</sheets></workbook>',
        )
        targets = [f"worksheets/sheet{number}.xml" for number in numbers.values()]
        copy.writestr("xl/_rels/workbook.xml.rels", _links("worksheet", targets))
        for path, target in zip(numbers, targets, strict=True):
            copy.writestr(f"xl/{target}", _without_extreme_times(package.part(path), package))
        for kind, usual_path in USUAL_PARTS.items():
            if package.has(path := package.path_of(kind)):
                copy.writestr(usual_path, package.part(path))
    return stream.getvalue()


def _links(kind: str, targets: list[str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINK_TYPES}/{kind}" Target="{target}"/>'
        for number, target in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_LINKS}">{links}</Relationships>'


def _without_extreme_times(xml: bytes, package: Package) -> bytes:
    if not package.time_styles:
        return xml
    return _odd_times(package).sub(lambda style: b"" if _is_extreme(style) else style[0], xml)


def _odd_times(package: Package) -> re.Pattern[bytes]:
    return re.compile(_STYLE_OF_ODD_VALUE % "|".join(package.time_styles).encode())


def _is_extreme(style: re.Match[bytes]) -> bool:
    try:
        return not abs(float(style[1])) < _LARGEST_SERIAL
    except ValueError:
        return False
