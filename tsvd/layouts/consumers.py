"""Reads and writes UTILMD for the registry: ``Assignment`` as a 751, ``ConsumerMessage`` as a 702 or 752."""

from collections.abc import Mapping
from datetime import date

from tsvd import causes, eic
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import Node
from tsvd.findings import Cause
from tsvd.grammar.dates import spell_day
from tsvd.grammar.utilmd import CHARACTERISTICS, UTILMD, VULNERABILITY
from tsvd.layouts.envelope import EnvelopeForm, read_envelope, read_point
from tsvd.layouts.master_data import find_validity
from tsvd.layouts.periods import UNREADABLE_PERIOD, read_day
from tsvd.messages.consumers import CONSUMER_FLOW, Assignment, ConsumerCategory, ConsumerMessage, Partner
from tsvd.periods import Period
from tsvd.transactions import Code, Content

UNCLEAR_CATEGORY = Cause(
    "category-unclear",
    "100",
    en="The characteristics give no one category. A household is 782 = D; any other consumer is 782 = MD, "
    "alone or with 884 = 0, 1 or 2.",
    sk="Z charakteristík nevyplýva jedna kategória. Domácnosť je 782 = D; iný odberateľ je 782 = MD, "
    "samotné alebo spolu s 884 = 0, 1 alebo 2.",
)

_POINT, _CONSUMER, _EIC, _NUMBER, _HOUSEHOLD = "172", "IV", "AUB", "ARA", "782"
_CODE, _REFERENCE = "CHARACTERISTIC_VALUE_CODED", "REFERENCENUMBER"
_NAMES = tuple(f"PARTNERNAME{line}" for line in range(1, 5))
_ADDRESS = {
    "street": "STREET1",
    "house_number": "STREET2",
    "registration_number": "STREET3",
    "city": "CITY",
    "zip_code": "ZIPCODE",
}
_CODES: Mapping[ConsumerCategory | None, Mapping[str, str]] = {
    None: {},
    ConsumerCategory.HOUSEHOLD: {_HOUSEHOLD: "D"},
    ConsumerCategory.OTHER: {_HOUSEHOLD: "MD", VULNERABILITY: "0"},
    ConsumerCategory.UP_TO_30_MWH: {_HOUSEHOLD: "MD", VULNERABILITY: "1"},
    ConsumerCategory.SOCIAL_FACILITY: {_HOUSEHOLD: "MD", VULNERABILITY: "2"},
}
_ALLOWED = {_HOUSEHOLD: CHARACTERISTICS[_HOUSEHOLD], VULNERABILITY: ("0", "1", "2")}

_assignment_envelope = EnvelopeForm(UTILMD, Content.ASSIGNMENT, release="01C")
_consumer_envelope = EnvelopeForm(UTILMD, Content.CONSUMER, release="01C")
_subject = Form(UTILMD, "IDE")
_location = Form(UTILMD, "IDE/LOC", PLACE_QUALIFIER=_POINT, CODE_LIST_RESPONSIBLE_AGENCY="305")
_day = Form(UTILMD, "IDE/DTM", DATUMQUALIFIER="92", FORMAT="102")
_flow = Form(
    UTILMD,
    "IDE/AGR",
    AGREE_TYPE_ID="OR",
    AGREE_TYPE_DESCRIPTION="ORI",
    AGREE_TYPE_AGENCY="SKE",
    AGREE_TYPE=CONSUMER_FLOW,
)
_characteristic = Form(UTILMD, "IDE/CCI")
_characteristic_value = Form(UTILMD, "IDE/CCI/CAV")
_partner = Form(UTILMD, "IDE/NAD", ACTION=_CONSUMER, CODELISTAGENCY="305")
_reference = Form(UTILMD, "IDE/NAD/RFF")


def write_assignment(message: Assignment) -> bytes:
    faults: Faults = []
    characteristics = [
        _characteristic(faults, CHARACTERISTIC_ID=name, CAV=[_characteristic_value(faults, **{_CODE: code})])
        for name, code in _CODES[message.category].items()
    ]
    subject = _subject(
        faults,
        LOC=[_location(faults, PLACE_ID=message.point)],
        DTM=[_day(faults, DATUM=spell_day(message.period.start_date))],
        CCI=characteristics,
        NAD=[_partner(faults, RFF=[_write_eic(faults, message.consumer)])] if message.consumer else (),
    )
    return _assignment_envelope(faults, message, IDE=[subject])


def write_consumer(message: ConsumerMessage) -> bytes:
    faults: Faults = []
    partner, is_request = message.partner, message.transaction == Code.REQUEST
    references = [_write_eic(faults, partner.eic)] if partner.eic or not is_request else []
    references.append(_reference(faults, REFERENCEQUALIFIER=_NUMBER, REFERENCENUMBER=partner.number))
    if len(partner.names) > len(_NAMES):
        references[-1] += mark(faults, causes.SEGMENT_REPEATED.error(segment="PARTNERNAME", most=len(_NAMES)))
    fields = dict(zip(_NAMES, partner.names, strict=False))
    fields |= {field: getattr(partner, name) for name, field in _ADDRESS.items()}
    subject = _subject(
        faults, AGR=[_flow(faults)] if is_request else (), NAD=[_partner(faults, **fields, RFF=references)]
    )
    return _consumer_envelope(faults, message, IDE=[subject])


def _write_eic(faults: Faults, code: str | None) -> str:
    return _reference(faults, REFERENCEQUALIFIER=_EIC, REFERENCENUMBER=(code and eic.fault(code)) or code)


def read_assignment(root: Node) -> Assignment:
    subject = root.need("IDE")
    partner = _find_partner(subject)
    dated = find_validity(subject) or subject.need("DTM", "92")
    return Assignment(
        **read_envelope(root),
        point=read_point(root, [subject] if subject.children or subject.values else [], _POINT),
        period=_one_day(read_day(dated)),
        category=_read_category(subject),
        consumer=_read_eic(partner.need("RFF", _EIC)) if partner else None,
    )


def read_consumer(root: Node) -> ConsumerMessage:
    envelope, subject = read_envelope(root), root.need("IDE")
    if agreement := subject.find("AGR"):
        agreement.allow_only("AGREE_TYPE", (CONSUMER_FLOW,))
    node = _find_partner(subject) or subject.need("NAD", _CONSUMER)
    given = node.find("RFF", _EIC) if envelope["transaction"] == Code.REQUEST else node.need("RFF", _EIC)
    partner = Partner(
        number=node.need("RFF", _NUMBER).text(_REFERENCE),
        eic=_read_eic(given) if given else None,
        names=tuple(filter(None, map(node.optional_text, _NAMES))),
        **{name: node.optional_text(field) for name, field in _ADDRESS.items()},
    )
    return ConsumerMessage(
        **envelope, point="", period=_one_day(read_day(root.need("DTM", "137"))), partner=partner
    )


def _find_partner(subject: Node) -> Node | None:
    for node in subject.all("NAD"):
        node.allow_only("ACTION", (_CONSUMER,))
    return subject.find("NAD", _CONSUMER)


def _one_day(day: date | None) -> Period:
    return Period.inclusive(day, day) if day else UNREADABLE_PERIOD


def _read_eic(reference: Node) -> str:
    code = reference.text(_REFERENCE)
    if reference.sound(_REFERENCE) and (fault := eic.fault(code)):
        reference.report.add(fault, reference.field(_REFERENCE))
    return code


def _read_category(subject: Node) -> ConsumerCategory | None:
    """Read the consumer's category from the characteristics 782 and 884.

    884 alone implies MD, MD alone implies 884 = 0, and a household may add 884 = 0.
    """
    stated: dict[str, str] = {}
    is_contradictory = False
    for node in subject.all("CCI"):
        node.allow_only("CHARACTERISTIC_ID", _ALLOWED)
        name, value = node.text("CHARACTERISTIC_ID"), node.need("CAV")
        if name in _ALLOWED:
            value.allow_only(_CODE, _ALLOWED[name])
        is_contradictory |= stated.setdefault(name, value.text(_CODE)) != value.text(_CODE)
    if stated == {_HOUSEHOLD: "D", VULNERABILITY: "0"}:
        del stated[VULNERABILITY]
    if stated == {_HOUSEHOLD: "MD"}:
        stated[VULNERABILITY] = "0"
    if VULNERABILITY in stated:
        stated.setdefault(_HOUSEHOLD, "MD")
    for category, codes in _CODES.items():
        if codes == stated and not is_contradictory:
            return category
    if all(code in _ALLOWED.get(name, ()) for name, code in stated.items()):
        subject.report.error(UNCLEAR_CATEGORY, subject.all("CCI")[-1].element)
    subject.report.complete = False
    return None
