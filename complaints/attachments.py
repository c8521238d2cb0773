"""Checks the files attached to a complaint. They are only ever served again as downloads."""

import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from spreadsheets.importers import Upload

MEGABYTE = 2**20
MOST_FILES, LARGEST_FILE = 5, 10 * MEGABYTE
# Each party has its own limit, so that one cannot use up the other's room.
ROOM_PER_PARTY = 100 * MEGABYTE

_LONGEST_STEM = 120
_ZIP, _JPEG, _ANY = b"PK\x03\x04", b"\xff\xd8\xff", b""
# How a file of each type begins.
_SIGNATURES = {
    ".pdf": b"%PDF-",
    ".png": b"\x89PNG\r\n\x1a\n",
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".xlsx": _ZIP,
    ".docx": _ZIP,
    ".zip": _ZIP,
    ".xml": _ANY,
    ".csv": _ANY,
    ".txt": _ANY,
}
SUFFIXES = tuple(_SIGNATURES)


def limits() -> dict[str, object]:
    types = ", ".join(suffix[1:].upper() for suffix in SUFFIXES if suffix != ".jpeg")
    return {"count": MOST_FILES, "size": LARGEST_FILE // MEGABYTE, "types": types}


def checked(files: Sequence[UploadedFile]) -> list[Upload]:
    """Check the files and return them as uploads. Raises ``ValidationError`` naming every file at fault."""
    if len(files) > MOST_FILES:
        raise ValidationError(_("Attach at most %(count)s files at a time.") % limits())
    uploads = [Upload(_plain_name(file.name or ""), file.read(LARGEST_FILE + 1)) for file in files]
    if faults := [fault % {"name": each.name, **limits()} for each in uploads if (fault := _fault(each))]:
        raise ValidationError(faults)
    return uploads


def _fault(upload: Upload) -> str:
    signature = _SIGNATURES.get(PurePosixPath(upload.name).suffix.lower())
    if signature is None:
        return _("“%(name)s” is not of a type taken here: %(types)s.")
    if len(upload.data) > LARGEST_FILE:
        return _("“%(name)s” is larger than %(size)s MB.")
    if not upload.data:
        return _("“%(name)s” is empty.")
    if not upload.data.startswith(signature):
        return _("“%(name)s” is not what its extension says, or has a password. Save it again.")
    return ""


def _plain_name(name: str) -> str:
    """Return the file name, shortened and without control characters, which could disguise its type."""
    path = PurePosixPath("".join(char for char in name if unicodedata.category(char)[0] != "C"))
    return path.stem[:_LONGEST_STEM] + path.suffix[:10]
