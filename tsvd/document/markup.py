"""How much an XML document will take to hold, told before it is parsed."""

import re

_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([^"']*)""")
_PLAIN = re.compile(rb"utf-?(8|16)(le|be)?|(windows-|cp)125\d|iso-8859-\d+|(us-)?ascii", re.IGNORECASE)
_EBCDIC = b"\x4c\x6f\xa7\x94"
_SHORTEST_ELEMENT = len("<a/>")


def is_plainly_encoded(data: bytes) -> bool:
    """False for UTF-7 and its like, which can spell a bracket in other ways."""
    declared = _DECLARED.match(data, 3 if data.startswith(b"\xef\xbb\xbf") else 0)
    return not data.startswith(_EBCDIC) and not (declared and not _PLAIN.fullmatch(declared[1]))


def most_nodes(data: bytes) -> int:
    """An upper bound on its elements and attributes. A parser takes over a hundred bytes for each."""
    if not is_plainly_encoded(data):
        return len(data) // _SHORTEST_ELEMENT
    return data.count(b"<") - data.count(b"</") - data.count(b"<\0/") + data.count(b"=")
