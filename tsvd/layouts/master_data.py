"""Reads and writes ``MasterData`` as UTILMD: one ``IDE`` with the metering point and its data."""

import re
from collections.abc import Collection

from tsvd import causes, eic
from tsvd.attachments import document_reference_fault
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.findings import Cause, Finding
from tsvd.grammar.dates import spell_day
from tsvd.grammar.utilmd import CHARACTERISTICS, UTILMD
from tsvd.layouts.envelope import EnvelopeForm, read_envelope, read_point
from tsvd.layouts.periods import UNREADABLE_PERIOD, read_day
from tsvd.messages.base import Message, Reference
from tsvd.messages.master_data import Agreement, Characteristic, MasterData
from tsvd.periods import Period
from tsvd.transactions import Code, Content

UNUSUAL_ACCESS_REF = Cause(
    "access-ref-form",
    "100",
    en="ACCESSREF is “{value}”. The recommended form is COP.{point}.1: the process (COP for technical "
    "parameters, CMD for commercial ones), the metering point's EIC and your own number.",
    sk="ACCESSREF je „{value}“. Odporúčaný tvar je COP.{point}.1: proces (COP pre technické parametre, "
    "CMD pre obchodné), EIC OOM a vaše vlastné číslo.",
)
UNUSUAL_CAPACITY = Cause(
    "capacity-not-amperes",
    "100",
    en="The reserved capacity is “{value}”. Give it as a number of amperes, like 25.",
    sk="Rezervovaná kapacita je „{value}“. Uveďte ju ako počet ampérov, napríklad 25.",
)

_POINT, _DOCUMENT, _HOLDER, _PARTNER_NUMBER, _CAPACITY = "172", "DM", "IZ", "CAZ", "221"
_AGREEMENTS = ("E01", "E02")
_CHANGED_ON, _VALID_FROM = "92", "157"
_CODE, _VALUE = "CHARACTERISTIC_VALUE_CODED", "CHARACTERISTIC_VALUE"
_AMPERES = re.compile(r"[0-9]+(\.[0-9]+)?")


class _EnvelopeWithDocuments(EnvelopeForm):
    def spell(self, reference: Reference, message: Message) -> str | Finding:
        if reference.qualifier != _DOCUMENT:
            return reference.value
        return document_reference_fault(reference.value, point=_if_valid(message.point)) or reference.value


_envelope = _EnvelopeWithDocuments(UTILMD, Content.MASTER_DATA, release="01C")
_subject = Form(UTILMD, "IDE")
_location = Form(UTILMD, "IDE/LOC", PLACE_QUALIFIER=_POINT, CODE_LIST_RESPONSIBLE_AGENCY="305")
_day = Form(UTILMD, "IDE/DTM", DATUMQUALIFIER=_CHANGED_ON, FORMAT="102")
_process = Form(UTILMD, "IDE/PRC", CODELISTAGENCY="SKE")
_note = Form(UTILMD, "IDE/FTX")
_agreement = Form(UTILMD, "IDE/AGR", AGREE_TYPE_ID="11", AGREE_TYPE_AGENCY="260")
_characteristic = Form(UTILMD, "IDE/CCI")
_characteristic_value = Form(UTILMD, "IDE/CCI/CAV")
_holder = Form(UTILMD, "IDE/NAD", ACTION=_HOLDER, CODELISTAGENCY="305")
_holder_number = Form(UTILMD, "IDE/NAD/RFF", REFERENCEQUALIFIER=_PARTNER_NUMBER)


def write_master_data(message: MasterData) -> bytes:
    faults: Faults = []
    segments = {
        "LOC": [_location(faults, PLACE_ID=message.point)],
        "DTM": [_day(faults, DATUM=spell_day(message.period.start_date))],
        "FTX": [_note(faults, FREE_TEXT_1=note) for note in message.notes],
        "CCI": _write_characteristics(faults, message.characteristics),
    }
    if message.process is not None or message.transaction == Code.CHANGE_REQUEST:
        process = message.process or causes.FIELD_MISSING.error(field="PROCESS_TYPE", segment="PRC")
        segments["PRC"] = [_process(faults, PROCESS_TYPE=process)]
    if agreed := message.agreement:
        kind = _among(_AGREEMENTS, agreed.kind, field="AGREE_TYPE_DESCRIPTION")
        segments["AGR"] = [
            _agreement(faults, AGREE_TYPE_DESCRIPTION=kind, AGREE_TYPE_CODE_LIST=agreed.tariff)
        ]
    if message.new_holder is not None or message.transaction == Code.NEW_HOLDER:
        segments["NAD"] = [
            _holder(faults, RFF=[_holder_number(faults, REFERENCENUMBER=number)])
            for number in (message.new_holder, *message.co_holders)
        ]
    return _envelope(faults, message, IDE=[_subject(faults, **segments)])


def _write_characteristics(faults: Faults, characteristics: tuple[Characteristic, ...]) -> list[str]:
    written = []
    for each in characteristics:
        code: str | Finding | None = each.code
        value: str | Finding | None = each.value
        if each.code and each.id in CHARACTERISTICS:
            code = _among(CHARACTERISTICS[each.id], each.code, field=_CODE)
        if each.id == _CAPACITY and not value:
            value = causes.FIELD_MISSING.error(field=_VALUE, segment="CAV")
        cav = _characteristic_value(faults, CHARACTERISTIC_VALUE_CODED=code, CHARACTERISTIC_VALUE=value)
        name = _among(CHARACTERISTICS, each.id, field="CHARACTERISTIC_ID")
        written.append(_characteristic(faults, CHARACTERISTIC_ID=name, CAV=[cav]))
    return written


def _among(codes: Collection[str], value: str, *, field: str) -> str | Finding:
    """Return the value if it is empty or one of ``codes``, and otherwise the error.

    This is for a field where the grammar also has the codes of other transactions.
    """
    if value in codes or not value:
        return value
    return causes.CODE_NOT_ALLOWED.error(field=field, value=value, allowed=", ".join(codes))


def read_master_data(root: Node) -> MasterData:
    envelope, subject = read_envelope(root), root.need("IDE")
    point = read_point(root, [subject] if subject.children or subject.values else [], _POINT)
    _check_references(root, _if_valid(point))
    code = envelope["transaction"]
    holders = _read_holders(subject, is_needed=code == Code.NEW_HOLDER)
    agreement = subject.find("AGR")
    day = read_day(find_validity(subject, may_be_blank=code == Code.NEW_HOLDER) or root.need("DTM", "137"))
    return MasterData(
        **envelope,
        point=point,
        period=Period.inclusive(day, day) if day else UNREADABLE_PERIOD,
        process=_read_process(subject, is_needed=code == Code.CHANGE_REQUEST),
        notes=tuple(note.text("FREE_TEXT_1") for note in subject.all("FTX")),
        agreement=_read_agreement(agreement) if agreement else None,
        characteristics=tuple(map(_read_characteristic, subject.all("CCI"))),
        new_holder=holders[0] if holders else None,
        co_holders=tuple(holders[1:]),
    )


def find_validity(subject: Node, *, may_be_blank: bool = False) -> Node | None:
    """Return the ``DTM`` with the day from which the data hold."""
    blank = [node for node in subject.all("DTM") if may_be_blank and len(node.values) == 1]
    for node in subject.all("DTM"):
        if node.values and node not in blank:
            node.require("DATUM", "FORMAT")
    found = (subject.find("DTM", qualifier) for qualifier in (_CHANGED_ON, _VALID_FROM))
    return next((node for node in found if node and node not in blank), None)


def _read_process(subject: Node, *, is_needed: bool) -> str | None:
    if not is_needed:
        node = subject.find("PRC")
        return node.optional_text("PROCESS_TYPE") if node else None
    for node in subject.all("PRC"):
        node.require("PROCESS_TYPE", "CODELISTAGENCY")
    return subject.need("PRC").text("PROCESS_TYPE")


def _read_holders(subject: Node, *, is_needed: bool) -> list[str]:
    """Return the partner number of each new holder, once."""
    find = subject.need if is_needed else subject.find
    references = [
        reference
        for holder in subject.matching("NAD", _HOLDER) or filter(None, [find("NAD", _HOLDER)])
        for reference in holder.matching("RFF", _PARTNER_NUMBER) or [holder.need("RFF", _PARTNER_NUMBER)]
    ]
    return list(dict.fromkeys(reference.text("REFERENCENUMBER") for reference in references))


def _read_agreement(node: Node) -> Agreement:
    node.allow_only("AGREE_TYPE_DESCRIPTION", _AGREEMENTS)
    return Agreement(
        kind=node.text("AGREE_TYPE_DESCRIPTION"), tariff=node.optional_text("AGREE_TYPE_CODE_LIST")
    )


def _read_characteristic(node: Node) -> Characteristic:
    node.allow_only("CHARACTERISTIC_ID", CHARACTERISTICS)
    name, stated = node.text("CHARACTERISTIC_ID"), node.need("CAV")
    if name in CHARACTERISTICS:
        stated.allow_only(_CODE, CHARACTERISTICS[name])
    if name == _CAPACITY and stated.values:
        stated.require(_VALUE)
        if (amperes := stated.sound(_VALUE)) and not _AMPERES.fullmatch(str(amperes)):
            node.report.warning(UNUSUAL_CAPACITY, stated.field(_VALUE), value=amperes)
    return Characteristic(id=name, code=stated.text(_CODE), value=stated.optional_text(_VALUE))


def _check_references(root: Node, point: str) -> None:
    for reference in root.matching("RFF", _DOCUMENT):
        value = reference.sound("REFERENCENUMBER")
        if value and (fault := document_reference_fault(str(value), point=point)):
            root.report.add(fault, reference.field("REFERENCENUMBER"))
    header = root.need("UNH")
    value = header.sound("ACCESSREF")
    if point and value and not re.fullmatch(rf"[0-9A-Z]{{3}}\.{point}\.[0-9A-Z]+", str(value)):
        root.report.warning(UNUSUAL_ACCESS_REF, header.field("ACCESSREF"), value=value, point=point)


def _if_valid(point: str) -> str:
    """Return the EIC if it is valid, and otherwise an empty string.

    A faulty EIC is reported where it stands, and nothing is compared with it.
    """
    return "" if eic.fault(point) else point
