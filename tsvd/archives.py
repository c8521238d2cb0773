"""Unpacks XML messages as they arrive: alone, or many in a ZIP."""

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from tsvd.findings import Cause, Finding, InvalidInputError, Place

MEGABYTE = 1024 * 1024
MOST_MEMBERS = 200_000
LARGEST_MEMBER = 100 * MEGABYTE
LARGEST_TOTAL = 1024 * MEGABYTE

_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_LITTER = frozenset({".ds_store", "thumbs.db", "desktop.ini"})
_ENCRYPTED_FLAG = 0x1
# zipfile lets the errors of its decoders through.
_DAMAGE = (BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, NotImplementedError)

BROKEN = Cause(
    "zip-broken",
    "008",
    en="The ZIP archive is damaged or incomplete. Create it again.",
    sk="Archív ZIP je poškodený alebo neúplný. Vytvorte ho znova.",
)
ENCRYPTED = Cause(
    "zip-encrypted",
    "008",
    en="The ZIP archive is protected by a password. Create it again without one.",
    sk="Archív ZIP je chránený heslom. Vytvorte ho znova bez hesla.",
)
UNSUPPORTED_METHOD = Cause(
    "zip-method",
    "008",
    en="The ZIP archive uses an unusual compression method. Create it again with Deflate.",
    sk="Archív ZIP používa nezvyčajnú metódu kompresie. Vytvorte ho znova metódou Deflate.",
)
EMPTY = Cause(
    "zip-empty",
    "006",
    en="The ZIP archive holds no XML file. Add the messages to it.",
    sk="Archív ZIP neobsahuje žiadny súbor XML. Pridajte doň správy.",
)
TOO_MANY_MEMBERS = Cause(
    "zip-too-many-members",
    "006",
    en="The ZIP archive holds more than {most} files. Split it into several.",
    sk="Archív ZIP obsahuje viac ako {most} súborov. Rozdeľte ho na viac archívov.",
)
TOO_LARGE = Cause(
    "zip-too-large",
    "008",
    en="Unpacked, the ZIP archive is larger than {most} MB. Split it into several.",
    sk="Archív ZIP má po rozbalení viac ako {most} MB. Rozdeľte ho na viac archívov.",
)
MEMBER_TOO_LARGE = Cause(
    "zip-member-too-large",
    "008",
    en="Unpacked, this file is larger than {most} MB. Split its data into several messages.",
    sk="Tento súbor má po rozbalení viac ako {most} MB. Rozdeľte jeho údaje do viacerých správ.",
)
NESTED = Cause(
    "zip-nested",
    "007",
    en="A ZIP archive must not hold another one. Put the XML files in it directly.",
    sk="Archív ZIP nesmie obsahovať ďalší archív. Vložte doň priamo súbory XML.",
)
MEMBER_NOT_XML = Cause(
    "zip-member-not-xml",
    "007",
    en="A ZIP archive may hold only .xml files. Remove this file from it.",
    sk="Archív ZIP smie obsahovať len súbory .xml. Tento súbor z neho odstráňte.",
)


def unpack(name: str, data: bytes) -> Iterator[tuple[str, bytes]]:
    """Yields a plain file itself, or each XML file of a ZIP as ``archive.zip/member.xml``.

    Raises ``InvalidInputError`` while iterating: before the first file for whatever the archive's
    directory shows, but only on reaching it for a member with damaged content.
    """
    if not data.startswith(_SIGNATURES) and not name.lower().endswith(".zip"):
        yield name, data
        return
    try:
        archive = ZipFile(BytesIO(data))
    except _DAMAGE as error:
        raise InvalidInputError(BROKEN.error(Place(file=name))) from error
    with archive:
        members = [member for member in archive.infolist() if not _is_litter(member)]
        if faults := _archive_faults(name, members):
            raise InvalidInputError(*faults)
        for member in members:
            member_name = _full_name(name, member)
            yield member_name, _content(archive, member, Place(file=member_name))


def _is_litter(member: ZipInfo) -> bool:
    *folders, file_name = member.filename.replace("\\", "/").lower().split("/")
    return not file_name or "__macosx" in folders or file_name in _LITTER or file_name.startswith("._")


def _full_name(name: str, member: ZipInfo) -> str:
    path = member.filename.replace("\\", "/")
    return f"{name}/" + "".join(char if char.isprintable() else "_" for char in path)


def _archive_faults(name: str, members: list[ZipInfo]) -> list[Finding]:
    place = Place(file=name)
    if not members:
        return [EMPTY.error(place)]
    if len(members) > MOST_MEMBERS:
        return [TOO_MANY_MEMBERS.error(place, most=MOST_MEMBERS)]
    if any(member.flag_bits & _ENCRYPTED_FLAG for member in members):
        return [ENCRYPTED.error(place)]
    # zipfile puts no bound on what the other methods unpack at once.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        return [UNSUPPORTED_METHOD.error(place)]
    if sum(member.file_size for member in members) > LARGEST_TOTAL:
        return [TOO_LARGE.error(place, most=LARGEST_TOTAL // MEGABYTE)]
    return [
        cause.error(Place(file=_full_name(name, member)), most=LARGEST_MEMBER // MEGABYTE)
        for member in members
        if (cause := _member_fault(member))
    ]


def _member_fault(member: ZipInfo) -> Cause | None:
    file_name = member.filename.lower()
    if not file_name.endswith(".xml"):
        return NESTED if file_name.endswith(".zip") else MEMBER_NOT_XML
    return MEMBER_TOO_LARGE if member.file_size > LARGEST_MEMBER else None


def _content(archive: ZipFile, member: ZipInfo, place: Place) -> bytes:
    try:
        with archive.open(member) as stream:
            # With a size given, a member that lies about its own is cut short and fails its checksum.
            content = stream.read(member.file_size + 1)
    except _DAMAGE as error:
        raise InvalidInputError(BROKEN.error(place)) from error
    if content.startswith(_SIGNATURES):
        raise InvalidInputError(NESTED.error(place))
    return content
