"""Writes segments as indented text, in the grammar's order and under its rules.

Joining prepared text is several times faster than building a tree. A fault leaves a mark in the text,
so that only a refused message pays for working out the places of its findings.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from lxml import etree

from tsvd import causes
from tsvd.document.parsing import place_of
from tsvd.findings import Finding, InvalidInputError, Place
from tsvd.grammar.fields import BadValueError, Field
from tsvd.grammar.segments import Segment

_DECLARATION = "<?xml version='1.0' encoding='UTF-8'?>\n"
_INDENT = "  "

Faults = list[Finding]

# A placeholder for a value that is filled in later. It leaves ``GAP`` in the text, which no field can
# contain.
OPEN: Any = object()
GAP = "\0"


class Form:
    """A template that writes the segment at ``path`` many times, with some fields preset."""

    def __init__(self, grammar: Segment, path: str = "", /, **preset: str) -> None:
        segment, tags = grammar, path.split("/") if path else []
        for tag in tags:
            segment = segment.children[tag].segment
        # A field may be preset under any of its spellings.
        preset |= {
            each.name: preset[alias] for each in segment.fields for alias in each.aliases if alias in preset
        }
        indent = _INDENT * len(tags)
        self._tag = segment.tag
        self._blanks: list[tuple[str, str, Callable[[Any], str], str, str, bool]] = []
        fixed = f"{indent}<{segment.tag}>\n"
        for field in segment.fields:
            opening, closing = f"{indent}{_INDENT}<{field.name}>", f"</{field.name}>\n"
            if constant := preset.get(field.name, field.constant):
                fixed += opening + field.spell(constant) + closing
            else:
                spell = _speller(field, preset)
                self._blanks.append((fixed, field.name, spell, opening, closing, field.required))
                fixed = ""
        self._after_blanks = fixed
        self._children = [(use.label or use.segment.tag, use.least, use.most) for use in segment.uses]
        self._closing = f"{indent}</{segment.tag}>\n"
        self._known = lru_cache(maxsize=256)(self._if_sound)

    def __call__(self, faults: Faults, /, **values: Any) -> str:
        """Write the segment from its fields' values, by name, and its written children, listed by tag.

        A finding in place of a value is a fault of that field.
        """
        text = ""
        for fixed, name, spell, opening, closing, required in self._blanks:
            value = values.pop(name, None)
            if value is None or (not value and value == ""):
                text += fixed
                if required:
                    missing = causes.FIELD_MISSING.error(field=name, segment=self._tag)
                    text += opening + mark(faults, missing) + closing
                continue
            try:
                spelled = (
                    GAP if value is OPEN else mark(faults, value) if type(value) is Finding else spell(value)
                )
                text = f"{text}{fixed}{opening}{spelled}{closing}"
            except BadValueError as fault:
                text += fixed + opening + mark(faults, fault.finding) + closing
        text += self._after_blanks
        for tag, least, most in self._children:
            if children := values.pop(tag, None):
                text += "".join(children)
                if len(children) > most:
                    text += mark(faults, causes.SEGMENT_REPEATED.error(segment=tag, most=most))
            elif least:
                text += mark(faults, causes.SEGMENT_MISSING.error(segment=tag))
        if values:
            raise TypeError(f"{self._tag} has no place for {', '.join(values)}")
        return text + self._closing

    def often(self, faults: Faults, name: str, text: str) -> str:
        """Write a segment with one open field, cached because its text recurs from message to message."""
        return self._known(name, text) or self(faults, **{name: text})

    def _if_sound(self, name: str, text: str) -> str | None:
        faults: Faults = []
        written = self(faults, **{name: text})
        return None if faults else written

    def speller(self, name: str) -> Callable[[Any], str]:
        """Return the function that formats a field's value to fill a gap. It raises ``BadValueError``."""
        return next(spell for _fixed, blank, spell, *_rest in self._blanks if blank == name)


def mark(faults: Faults, finding: Finding) -> str:
    """Records a fault. The text returned must go into the element that is to blame."""
    faults.append(finding)
    return f"<?fault {len(faults) - 1}?>"


def count_segments(written: Iterable[str]) -> int:
    """Count the segments in written text, by their indented closing tags.

    Only a segment's closing tag is indented, and no field's text may end in a space.
    """
    return "".join(written).count(" </")


def finish(text: str, faults: Faults) -> bytes:
    if not faults:
        return (_DECLARATION + text).encode()
    placed: dict[int, Finding] = {}
    for instruction in etree.fromstring(text).iter(etree.ProcessingInstruction):
        index, element = int(instruction.text or ""), instruction.getparent()
        if index not in placed and element is not None:
            placed[index] = replace(faults[index], place=Place(path=place_of(element).path))
    raise InvalidInputError(*placed.values())


def _speller(field: Field, preset: dict[str, str]) -> Callable[[Any], str]:
    if field.refinement is None:
        return field.spell
    refine, sibling = field.refinement.read, preset[field.refinement.sibling]

    def spell(value: str) -> str:
        refine(value, sibling)
        return field.spell(value)

    return spell
