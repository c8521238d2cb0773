"""Checks an XML document's bytes before parsing: their encoding, and how large the tree will be."""

import re

_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([^"']*)""")
_PLAIN = re.compile(
    rb"utf-?(8|16)(le|be)?|(windows-|cp)125\d|iso[-_]?8859-\d+|latin-?\d|(us-)?ascii",
    re.IGNORECASE,
)
_NOT_LATIN = re.compile("[^\x00-\u017f\u2010-\u20ac]")
_EBCDIC = b"\x4c\x6f\xa7\x94"
_SHORTEST_ELEMENT = len("<a/>")


def is_plainly_encoded(data: bytes) -> bool:
    """Return whether markup can be found in the raw bytes.

    It cannot in UTF-7 and its like, which can spell a bracket in other ways.
    """
    declared = _DECLARED.match(data, 3 if data.startswith(b"\xef\xbb\xbf") else 0)
    return not data.startswith(_EBCDIC) and not (declared and not _PLAIN.fullmatch(declared[1]))


def is_utf_8_in_disguise(data: bytes) -> bool:
    """Return whether the document declares a code page but seems to be UTF-8.

    Each of its accented letters would be read as two.
    """
    declared = _DECLARED.match(data)
    if not declared or declared[1].lower().startswith(b"utf") or data.isascii():
        return False
    return _NOT_LATIN.search(data.decode(errors="replace")) is None


def most_nodes(data: bytes) -> int:
    """Return an upper bound on the number of elements and attributes.

    A parser takes over a hundred bytes for each.
    """
    if not is_plainly_encoded(data):
        return len(data) // _SHORTEST_ELEMENT
    return data.count(b"<") - data.count(b"</") - data.count(b"<\0/") + data.count(b"=")
