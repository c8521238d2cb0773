"""Tells which original file an uploaded one comes from, so that a corrected file can replace its upload."""

import io
import re
import zipfile
from contextlib import suppress
from pathlib import PurePath

from lxml import etree

from spreadsheets.files.package import ZIP_FAULTS, TooIntricateError, elements

# A marked workbook holds its origin in this custom property, which outlasts "Save as".
ORIGIN_PROPERTY = "isfu-origin"
LONGEST_ORIGIN = 255

_LARGEST_PROPERTIES = 64 * 1024
# What the download adds to a name in either language, and a browser to a second download.
_MARKED_ENDINGS = re.compile(r"(?:-(?:marked|oznacene)(?: ?\(\d+\))?)+$")


def origin_of(name: str, data: bytes) -> str:
    """Returns the name, without its suffix, of the file from which this one was marked, or else its own."""
    with (
        suppress(*ZIP_FAULTS, KeyError, etree.LxmlError, TooIntricateError),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        archive.open("docProps/custom.xml") as part,
    ):
        for found in elements(part.read(_LARGEST_PROPERTIES), "property"):
            if found.get("name") == ORIGIN_PROPERTY and (origin := found.findtext("*")):
                return origin[:LONGEST_ORIGIN]
    return origin_by_name(name)


def origin_by_name(name: str) -> str:
    stem = PurePath(name).stem
    return (_MARKED_ENDINGS.sub("", stem) or stem)[:LONGEST_ORIGIN]
