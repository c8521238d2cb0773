"""Baseline: loads invoices from a workbook into the suppliers' mailboxes, with no checks at all."""

import hashlib
import zlib
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import count, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone
from lxml import etree
from python_calamine import CalamineWorkbook

from benchmarks import market
from core.batches import batched
from participants.models import Participant
from tsvd.document.parsing import Element

_CENT, _DAY = Decimal("0.01"), timedelta(days=1)
_AGENCY = "CODE_LIST_RESPONSIBLE_AGENCY"


def with_calamine_lxml_and_copy(paths: Sequence[Path], sender: str) -> None:
    ids, now, serials = dict(Participant.objects.values_list("eic", "pk")), timezone.localtime(), count(1)
    for path in paths:
        with transaction.atomic():
            for batch in batched(_documents(path), 1_000):
                _store([(next(serials), rows) for rows in batch], sender, ids, now)


def _documents(path: Path) -> Iterator[list[Any]]:
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).iter_rows()
    next(rows)
    return (list(group) for _number, group in groupby(rows, itemgetter(1)))


def _store(batch: list[tuple[int, list[Any]]], sender: str, ids: dict[str, int], now: datetime) -> None:
    messages, bodies, deliveries, handovers = [], [], [], []
    for pk, rows in batch:
        _code, number, point, supplier, first, last, *_line = rows[0]
        xml, net = _invoice(f"R{pk}", rows, sender, now)
        checksum = hashlib.sha256(xml).hexdigest()
        head = (pk, f"{sender}.R{pk}", "910", number, ids[sender], supplier, point, first, last + _DAY)
        state = ("", "", "[]", "in_force", True, 0, "workbook")
        messages.append((*head, int(net * 100), "EUR", checksum, now, now, *state))
        bodies.append((pk, zlib.compress(xml), len(xml), checksum, "[]"))
        deliveries.append((pk, supplier, "delivered", now))
        handovers.append((pk, ids[supplier], now, False))
    market.copy(
        "messages_app_message (id, document_number, transaction, access_ref, sender_id, recipient_eic, "
        "point_eic, start_date, end_date, net_amount, currency, fingerprint, created_at, accepted_at, "
        "original_ref, original_id, registers, standing, is_legible, warning_count, channel)",
        messages,
    )
    market.copy("messages_app_body (message_id, compressed_xml, size, sha256, stored_warnings)", bodies)
    market.copy("messages_app_delivery (message_id, recipient_eic, state, delivered_at)", deliveries)
    market.copy("messages_app_handover (message_id, supplier_id, queued_at, is_parked)", handovers)


def _add(parent: Element, tag: str, **fields: str) -> Element:
    segment = etree.SubElement(parent, tag)
    for name, text in fields.items():
        etree.SubElement(segment, name).text = text
    return segment


def _add_period(parent: Element, first: str, last: str) -> None:
    _add(parent, "DTM", DATUMQUALIFIER="167", DATUM=first, FORMAT="102")
    _add(parent, "DTM", DATUMQUALIFIER="168", DATUM=last, FORMAT="102")


def _add_amount(parent: Element, kind: str, amount: Decimal) -> None:
    _add(parent, "MOA", MONETARY_AMOUNT_TYPE=kind, MONETARY_AMOUNT_VALUE=str(amount))


def _add_tax(parent: Element, rate: str) -> Element:
    return _add(parent, "TAX", DTF_FUNCTION="7", DTF_TYPE="VAT", **{_AGENCY: "60"}, DUTY_TAX_FEE=rate)


def _invoice(reference: str, rows: list[Any], sender: str, now: datetime) -> tuple[bytes, Decimal]:
    """The XML that the portal would write, and its net amount."""
    _code, number, point, supplier, first, last, *_line, vat_rate = rows[0]
    period, rate = (f"{first:%Y%m%d}", f"{last:%Y%m%d}"), f"{vat_rate:g}"
    root, net = etree.Element("INVOIC"), Decimal(0)
    version = {"VERSIONNUMBER": "D", "RELEASENUMBER": "93A", "CONTROLAGENCY": "UN", "ASSOCCODE": "E4SK40"}
    _add(root, "UNH", REFERENCENUMBER=reference, IDENTIFIER="INVOIC", **version, ACCESSREF=number)
    identity = {"DOCUMENTNUMBER": f"{sender}.{reference}", "DOCUMENTFUNC": "9", "RESPONSETYPE": "AB"}
    _add(root, "BGM", NAME="910", CODELISTAGENCY="SKE", **identity)
    _add(root, "DTM", DATUMQUALIFIER="137", DATUM=f"{now:%Y%m%d%H%M}", FORMAT="203")
    _add_period(root, *period)
    _add(root, "NAD", ACTION="MS", PARTNER=sender, CODELISTAGENCY="305")
    _add(root, "NAD", ACTION="MR", PARTNER=supplier, CODELISTAGENCY="305")
    _add(root, "CUX", CURRENCY_DETAILS="2", CURRENCY_ID="EUR")
    for position, (*_head, item, quantity, unit, price, _rate) in enumerate(rows, start=1):
        quantity, price = f"{quantity:.15g}", f"{price:.15g}"
        net += (amount := (Decimal(quantity) * Decimal(price)).quantize(_CENT, ROUND_HALF_UP))
        kind = {"ITEM_NUMBER": item, _AGENCY: "SKE", "CONFIGURATION": "PRL"}
        line = _add(root, "LIN", LINE_ITEM_NUMBER=str(position), ACTION_REQUEST_NOT_CODE="NEW", **kind)
        _add(line, "QTY", QUANTITY_QUALIFIER="47", QUANTITY=quantity, MEASURE_UNIT_QUALIFIER=unit)
        _add_period(line, *period)
        _add_amount(line, "66", amount)
        _add(line, "PRI", PRICE_QUALIFIER="AAA", PRICE=price, PRICE_TYPE_CODED="CT")
        _add(line, "LOC", PLACE_QUALIFIER="7", PLACE_ID=point, **{_AGENCY: "SKE"})
        _add_tax(line, rate)
    tax = (net * Decimal(rate) / 100).quantize(_CENT, ROUND_HALF_UP)
    _add(root, "UNS", SECTION_ID="S")
    _add_amount(root, "79", net)
    _add_amount(root, "9", net + tax)
    _add_amount(summary := _add_tax(root, rate), "125", net)
    _add_amount(summary, "124", tax)
    _add(root, "UNT", NUMSEG=str(15 + 8 * len(rows)), REFNUM=reference)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True), net
