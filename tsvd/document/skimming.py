"""Reads plainly spelled XML into nodes, straight from its text and with no findings.

The nodes are those that ``structure`` gives. Every field is checked as it is there, but not the segments'
order and number, which change no value. Most segments recur from message to message, and are read only once.
"""

import re
from functools import lru_cache
from typing import NamedTuple, NoReturn
from xml.sax.saxutils import unescape

from lxml import etree

from tsvd.document.nodes import Node
from tsvd.document.parsing import Element
from tsvd.document.report import Report
from tsvd.findings import Cause, Finding
from tsvd.grammar.fields import BadValueError, Field, Value
from tsvd.grammar.segments import Segment

_SPACE = r"[ \t\r\n]"
_TEXT = r"[^<>&\r]*+(?:&(?:amp|lt|gt|quot|apos);[^<>&\r]*+)*+"
_QUOTES = {"&quot;": '"', "&apos;": "'"}
_PROLOGUE = re.compile(
    rf"""\ufeff?(?:<\?xml\ version=["']1\.0["'](?:\ encoding=["'](?i:utf-8)["'])?
    (?:\ standalone=["'](?:yes|no)["'])?\ ?\?>)?{_SPACE}*
    <(?P<root>[A-Z]+)(?:{_SPACE}+[A-Za-z:]+="[^"<&]*")*{_SPACE}*>{_SPACE}*""",
    re.VERBOSE,
)
# A segment's name has three letters, and a field's has more.
_SEGMENT_START = re.compile(r"<(?=[A-Z]{3}>)")
_FIELD = re.compile(rf"{_SPACE}*<([A-Z_0-9]{{4,}})(?:>({_TEXT})</\1>| ?/>)")
_END_TAGS = re.compile(rf"(?:{_SPACE}*</[A-Z]{{3}}>)*{_SPACE}*")
_NAME = re.compile("[A-Z]{3}")
# It bounds the memory of the cache.
_LONGEST_PIECE = 2_000


class NotPlainError(Exception):
    """The document has a fault or an unusual spelling, and is left to the full reader."""


class _GivingUp(Report):
    """A report that drops warnings and raises at anything worse. It never changes, so nodes can be shared."""

    wants_warnings = False

    def __setattr__(self, name: str, value: object) -> None:
        if name == "complete" and not value:
            raise NotPlainError
        super().__setattr__(name, value)

    def warning(self, cause: Cause, element: Element, /, **values: object) -> None:
        pass

    def add(self, finding: Finding, element: Element) -> NoReturn:
        raise NotPlainError


_REPORT, _NOWHERE = _GivingUp(), etree.Element("nowhere")


class _Piece(NamedTuple):
    """The text from one segment's start to the next one's."""

    node: Node
    has_children: bool
    # The segments around it that end in it, from the inside out.
    ended: tuple[str, ...]


def skim(text: str, grammar: Segment) -> Node:
    """Return the document's root. This, and a layout that reads the root, may raise ``NotPlainError``."""
    content, _, rest = text.rpartition(f"</{grammar.tag}>")
    head, *pieces = _SEGMENT_START.split(content)
    prologue = _PROLOGUE.fullmatch(head)
    if not prologue or prologue["root"] != grammar.tag or rest.strip(" \t\r\n"):
        raise NotPlainError
    parent, outer = Node(_NOWHERE, grammar, _REPORT), list[Node]()
    for piece in pieces:
        node, has_children, ended = _read_piece(piece, parent.segment)
        if has_children:
            node = _without_children(node)
        parent.children.setdefault(node.segment.tag, []).append(node)
        if has_children:
            outer.append(parent)
            parent = node
        for tag in ended:
            if tag != parent.segment.tag:
                raise NotPlainError
            parent = outer.pop()
    if outer:
        raise NotPlainError
    return parent


def _without_children(shared: Node) -> Node:
    node = Node(_NOWHERE, shared.segment, _REPORT)
    node.values, node.qualifier = shared.values, shared.qualifier
    return node


@lru_cache(maxsize=4096)
def _read_piece(piece: str, parent: Segment) -> _Piece:
    use = parent.children.get(piece[:3])
    if use is None or len(piece) > _LONGEST_PIECE:
        raise NotPlainError
    node, position = Node(_NOWHERE, use.segment, _REPORT), len("UNH>")
    try:
        while field := _FIELD.match(piece, position):
            _read_field(node, *field.groups(""))
            position = field.end()
        _refine(node.values, use.segment)
    except BadValueError as fault:
        raise NotPlainError from fault
    node.qualifier = node.values.get(use.segment.qualifier)
    ended = _end_tags(piece[position:])
    if ended and ended[0] != use.segment.tag:
        raise NotPlainError
    return _Piece(node, not ended, ended[1:])


def _read_field(node: Node, name: str, text: str) -> None:
    member = node.segment.members.get(name)
    if member is None or not isinstance(field := member.definition, Field) or field.name in node.values:
        raise NotPlainError
    if text := text.strip(" \t\n"):
        node.values[field.name] = field.read(unescape(text, _QUOTES) if "&" in text else text)


def _refine(values: dict[str, Value | None], segment: Segment) -> None:
    for name, refinement in segment.refinements:
        text, sibling = values.get(name), values.get(refinement.sibling)
        if isinstance(text, str) and isinstance(sibling, str):
            values[name] = refinement.read(text, sibling)


@lru_cache(maxsize=256)
def _end_tags(text: str) -> tuple[str, ...]:
    if not _END_TAGS.fullmatch(text):
        raise NotPlainError
    return tuple(_NAME.findall(text))
