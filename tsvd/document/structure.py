"""Reads elements into nodes, and reports wherever they depart from the grammar."""

from lxml import etree

from tsvd import causes
from tsvd.document.nodes import Node
from tsvd.document.parsing import Element
from tsvd.document.report import Report
from tsvd.grammar.fields import BadValueError, Field
from tsvd.grammar.segments import Segment, Use

_XML_SPACE = " \t\r\n"
_SCHEMA_HINTS = "{http://www.w3.org/2001/XMLSchema-instance}"
_WITH_ATTRIBUTES = etree.XPath("descendant-or-self::*/@*/..")


def read_document(root: Element, grammar: Segment, report: Report) -> Node:
    for element in _WITH_ATTRIBUTES(root):
        for name in element.attrib:
            if not name.startswith(_SCHEMA_HINTS):
                report.warning(causes.UNKNOWN_ATTRIBUTE, element, name=name)
    return _read_segment(root, grammar, report)


def _read_segment(element: Element, segment: Segment, report: Report) -> Node:
    node = Node(element, segment, report)
    if not len(element):
        if not segment.may_be_empty or (element.text or "").strip():
            report.error(causes.SEGMENT_EMPTY, element, segment=segment.tag)
        return node
    if element.text:
        _check_no_text(element.text, element, report)
    _read_members(node)
    if not node.values.keys() >= segment.required_fields:
        node.require(*(field.name for field in segment.fields if field.required))
    if segment.refinements:
        _refine(node)
    node.qualifier = node.sound(segment.qualifier)
    if segment.uses:
        _check_children(node)
    return node


def _read_members(node: Node) -> None:
    members, values, report = node.segment.members, node.values, node.report
    reached, in_order = 0, True
    for child in node.element:
        if child.tail:
            _check_no_text(child.tail, child, report)
        member = members.get(child.tag)  # type: ignore[arg-type]
        if member is None:
            report.warning(causes.UNKNOWN_ELEMENT, child, name=child.tag)
            report.unknown_segments += sum(1 for each in child.iter() if len(each))
            continue
        definition, first, last = member
        if isinstance(definition, Segment):
            report.segments += 1
            node.children.setdefault(definition.tag, []).append(_read_segment(child, definition, report))
        elif (text := child.text) in definition.codes and definition.name not in values and not len(child):
            # Most fields hold one of their codes and need nothing more.
            values[definition.name] = text
        else:
            _read_field(node, child, definition)
        if first >= reached:
            reached = first
        elif last >= reached:
            reached = last
        elif in_order:
            in_order = False
            _report_order(node, child, reached)


def _read_field(node: Node, element: Element, field: Field) -> None:
    try:
        if field.name in node.values:
            raise BadValueError(causes.FIELD_REPEATED.error(field=field.name))
        if len(element):
            raise BadValueError(causes.ELEMENT_IN_FIELD.error(field=field.name))
        if text := (element.text or "").strip(_XML_SPACE):
            node.values[field.name] = field.read(text)
    except BadValueError as fault:
        _record(node, field.name, fault, element)


def _refine(node: Node) -> None:
    for name, refinement in node.segment.refinements:
        text, sibling = node.sound(name), node.sound(refinement.sibling)
        if isinstance(text, str) and isinstance(sibling, str):
            try:
                node.values[name] = refinement.read(text, sibling)
            except BadValueError as fault:
                _record(node, name, fault, node.field(name))


def _record(node: Node, name: str, fault: BadValueError, element: Element) -> None:
    node.values[name] = fault.kept
    node.faulty += (name,) if name not in node.faulty else ()
    node.report.add(fault.finding, element)


def _check_no_text(text: str, element: Element, report: Report) -> None:
    if stray := text.strip():
        report.error(causes.STRAY_TEXT, element, value=stray)


def _report_order(node: Node, child: Element, reached: int) -> None:
    members = node.segment.members.items()
    other = next(name for name, member in members if reached in (member.first, member.last))
    node.report.warning(causes.OUT_OF_ORDER, child, name=child.tag, other=other)


def _check_children(node: Node) -> None:
    for use in node.segment.required_children:
        tag = use.segment.tag
        for qualifier in use.needs:
            if not node.matching(tag, qualifier):
                node.report_missing(tag, qualifier)
        if not use.needs and tag not in node.children:
            node.report_missing(tag)
    for tag, siblings in node.children.items():
        if len(siblings) > 1:
            _check_repeats(node, siblings, node.segment.children[tag])


def _check_repeats(node: Node, siblings: list[Node], use: Use) -> None:
    if use.distinct:
        seen = set()
        for sibling in siblings:
            if sibling.qualifier is not None and sibling.qualifier in seen:
                node.report_repeated(sibling, str(sibling.qualifier))
                return
            seen.add(sibling.qualifier)
    if len(siblings) > use.most and not (use.distinct and node.has_unqualified(use.segment.tag)):
        node.report_repeated(siblings[use.most], most=use.most)
