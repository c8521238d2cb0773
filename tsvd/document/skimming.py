"""Reads plainly spelled XML into nodes, straight from its text and with no findings.

The nodes are those that ``structure`` gives. Every field is checked as it is there, but not the segments'
order and number, which change no value. Most segments recur from message to message, and are read only once.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NoReturn
from xml.sax.saxutils import unescape

from lxml import etree

from tsvd.document.nodes import Node
from tsvd.document.parsing import Element
from tsvd.document.report import Report
from tsvd.findings import Cause, Finding
from tsvd.grammar.fields import BadValueError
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


def skim(text: str, grammar: Segment) -> Node:
    """Return the document's root. This, and a layout that reads the root, may raise ``NotPlainError``."""
    content, _, rest = text.rpartition(f"</{grammar.tag}>")
    head, *pieces = _SEGMENT_START.split(content)
    prologue = _PROLOGUE.fullmatch(head)
    if not prologue or prologue["root"] != grammar.tag or rest.strip(" \t\r\n"):
        raise NotPlainError
    parent, outer = Node(_NOWHERE, grammar, _REPORT), list[Node]()
    for piece in pieces:
        tag, node, ended = _read_piece(piece, parent.segment)
        siblings = parent.children.setdefault(tag, [])
        if ended is None:
            # Its children differ from message to message, so it cannot be shared.
            outer.append(parent)
            parent = Node(_NOWHERE, node.segment, _REPORT)
            parent.values, parent.qualifier = node.values, node.qualifier
            siblings.append(parent)
            continue
        siblings.append(node)
        for tag in ended:
            if tag != parent.segment.tag:
                raise NotPlainError
            parent = outer.pop()
    if outer:
        raise NotPlainError
    return parent


@lru_cache(maxsize=4096)
def _read_piece(piece: str, parent: Segment) -> tuple[str, Node, tuple[str, ...] | None]:
    """Read the text from one segment's start to the next one's.

    Returns its tag, its node, and the tags of the segments around it that end here, or None if it stays open.
    """
    use = parent.children.get(tag := piece[:3])
    match = _pattern_of(use.segment).fullmatch(piece) if use and len(piece) <= _LONGEST_PIECE else None
    if use is None or match is None:
        raise NotPlainError
    node, (*texts, end_tags) = Node(_NOWHERE, use.segment, _REPORT), match.groups()[1::2]
    try:
        _read_fields(node, texts)
    except BadValueError as fault:
        raise NotPlainError from fault
    return tag, node, None if end_tags is None else _tags_in(end_tags)


def _read_fields(node: Node, texts: Sequence[str | None]) -> None:
    segment, values = node.segment, node.values
    for field, text in zip(segment.fields, texts, strict=True):
        if text in field.codes:
            values[field.name] = text
        elif text and (text := text.strip(" \t\n")):
            values[field.name] = field.read(unescape(text, _QUOTES) if "&" in text else text)
    for name, refinement in segment.refinements:
        own, sibling = values.get(name), values.get(refinement.sibling)
        if isinstance(own, str) and isinstance(sibling, str):
            values[name] = refinement.read(own, sibling)
    node.qualifier = values.get(segment.qualifier)


@cache
def _pattern_of(segment: Segment) -> re.Pattern[str]:
    """Return the pattern of a piece. Its even groups are the fields' texts, and then the end tags."""
    fields = (
        rf"(?:<({'|'.join((field.name, *field.aliases))})(?:>({_TEXT})</\{2 * index + 1}>| ?/>){_SPACE}*+)?+"
        for index, field in enumerate(segment.fields)
    )
    ending = rf"(?:(</{segment.tag}>){_SPACE}*+((?:</[A-Z]{{3}}>{_SPACE}*+)*+))?"
    return re.compile(f"{segment.tag}>{_SPACE}*+{''.join(fields)}{ending}")


@lru_cache(maxsize=256)
def _tags_in(end_tags: str) -> tuple[str, ...]:
    return tuple(re.findall("[A-Z]+", end_tags))
