"""Builds UBL's elements. One that would be empty is left out, since Peppol allows none."""

from datetime import date
from decimal import Decimal
from typing import TypeAlias

from lxml import etree

from summaries.invoice import CURRENCY
from tsvd.arithmetic import to_cents

Element: TypeAlias = etree._Element

_UBL = "urn:oasis:names:specification:ubl:schema:xsd:"
_AGGREGATES, _BASICS = f"{_UBL}CommonAggregateComponents-2", f"{_UBL}CommonBasicComponents-2"


def document(name: str, *children: Element | None) -> bytes:
    namespaces = {None: f"{_UBL}{name}-2", "cac": _AGGREGATES, "cbc": _BASICS}
    root = etree.Element(etree.QName(namespaces[None], name), nsmap=namespaces)
    root.extend([child for child in children if child is not None])
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def group(name: str, *children: Element | None) -> Element | None:
    element = etree.Element(etree.QName(_AGGREGATES, name))
    element.extend([child for child in children if child is not None])
    return element if len(element) else None


def field(name: str, value: str | date | Decimal | None, **attributes: str) -> Element | None:
    element = etree.Element(etree.QName(_BASICS, name), attributes)
    element.text = _number(value) if isinstance(value, Decimal) else one_line(str(value or ""))
    return element if element.text else None


def money(name: str, amount: Decimal) -> Element | None:
    return field(name, f"{to_cents(amount):f}", currencyID=CURRENCY)


def one_line(text: str) -> str:
    """Return the text with single spaces, and without the control characters that XML cannot carry."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _number(value: Decimal) -> str:
    """Return the number with no exponent, no zeros after its last decimal and no sign on a zero."""
    whole, _, decimals = f"{value:f}".partition(".")
    return f"{whole}.{decimals.rstrip('0')}".rstrip(".") if value else "0"
