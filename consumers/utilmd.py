"""Converts UTILMD for the registry: reads 751 and 702 as template rows, and writes 751 and 752."""

import textwrap
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

import tsvd
from consumers.layouts import ASSIGNMENTS, CONSUMERS
from consumers.models import Assignment, ConsumerRecord
from participants.actors import Actor
from spreadsheets.columns import Layout, Row
from tsvd import Cause, Code, InvalidInputError, Place
from tsvd.eic import OKTE
from tsvd.references import reference_number, serial_at

ASSIGNMENT, REQUEST, ANSWER = Code.ASSIGNMENT, Code.REQUEST, Code.CONSUMER_EIC

_LINE_LENGTH, _CITY_LENGTH, _ZIP_LENGTH, _NAME_LINES = 50, 30, 5, 4
_PATHS = {
    "point": "/IDE/LOC/PLACE_ID",
    "start_date": "/IDE/DTM",
    "category": "/IDE/CCI",
    "consumer": "/IDE/NAD/RFF[REFERENCEQUALIFIER='AUB']",
    "number": "/IDE/NAD/RFF[REFERENCEQUALIFIER='ARA']",
    "city": "/IDE/NAD/CITY",
    "zip_code": "/IDE/NAD/ZIPCODE",
}
# A 702 does not say whether the consumer is a business.
_REQUEST_LAYOUT = replace(
    CONSUMERS, columns=tuple(each for each in CONSUMERS.columns if each.name != "is_business")
)

OTHER_TYPE = Cause(
    "registry-other-type",
    "100",
    en="This is a message of type {code}, but only UTILMD {expected} is taken here.",
    sk="Toto je správa typu {code}, no tu sa prijíma len UTILMD {expected}.",
)
OTHER_PARTIES = Cause(
    "registry-other-parties",
    "100",
    en="The message goes from {sender} to {recipient}. It must go from you, {actor}, to OKTE, {okte}.",
    sk="Správa je od {sender} pre {recipient}. Musí byť od vás ({actor}) pre OKTE ({okte}).",
)


def row_of(message: tsvd.Message, *, expected: str, actor: Actor, file: str = "") -> Row:
    """Return the message as a row of its template.

    Raises ``InvalidInputError`` unless it is of the ``expected`` type and goes from the actor to OKTE.
    """
    place = Place(file=file, path=f"/{tsvd.TRANSACTIONS[message.transaction].format}")
    if message.transaction != expected:
        raise InvalidInputError(OTHER_TYPE.error(place, code=message.transaction, expected=expected))
    if (message.sender, message.recipient) != (actor.participant.eic, OKTE):
        parties = {"sender": message.sender, "recipient": message.recipient}
        raise InvalidInputError(OTHER_PARTIES.error(place, actor=actor.participant.eic, okte=OKTE, **parties))
    layout, cells = _cells(message)
    return layout.parse_row(
        cells, place=lambda name: Place(file=file, path=place.path + _PATHS.get(name, "/IDE/NAD"))
    )


def _cells(message: tsvd.Message) -> tuple[Layout, Mapping[str, object]]:
    if isinstance(message, tsvd.ConsumerMessage):
        partner = message.partner
        name, *more = partner.names or ("",)
        names = {"name": name, "first_name": more[0]} if len(more) == 1 else {"name": " ".join([name, *more])}
        details = ("number", "street", "house_number", "registration_number", "city", "zip_code")
        return _REQUEST_LAYOUT, {**names, **{each: getattr(partner, each) for each in details}}
    stated = (
        {"category": message.category, "consumer": message.consumer}
        if isinstance(message, tsvd.Assignment)
        else {}
    )
    return ASSIGNMENTS, {"point": message.point, "start_date": message.period.start_date, **stated}


def as_751(assignment: Assignment) -> tsvd.Assignment:
    """Return the assignment as a UTILMD 751, which stays the same as long as the assignment does."""
    reference = reference_number(serial_at(assignment.announced_at) + assignment.pk)
    return tsvd.Assignment(
        transaction=ASSIGNMENT,
        reference=reference,
        access_ref=f"CMD.{assignment.point.eic}.{assignment.pk}",
        created_at=assignment.announced_at,
        sender=assignment.supplier.eic,
        recipient=OKTE,
        point=assignment.point.eic,
        period=tsvd.Period.inclusive(assignment.start_date, assignment.start_date),
        category=tsvd.ConsumerCategory(assignment.category) if assignment.category else None,
        consumer=assignment.consumer.eic if assignment.consumer else None,
    )


def as_752(
    record: ConsumerRecord, *, now: datetime, request: tsvd.Message | None = None, serial: int = 0
) -> tsvd.ConsumerMessage:
    """Return the record as a UTILMD 752 to its owner. ``serial`` tells apart answers made at once."""
    reference = reference_number(serial_at(now) + serial)
    names = [*textwrap.wrap(record.name, _LINE_LENGTH), *filter(None, [record.first_name])]
    zip_code = record.zip_code.replace(" ", "").replace("-", "")
    # Some clients hold an answer to the INVOIC guide's lengths. One that sent a longer value gets it back.
    asked = request.partner if isinstance(request, tsvd.ConsumerMessage) else tsvd.Partner(number="")
    street_length = max(_LINE_LENGTH, len(asked.street or ""))
    city_length = max(_CITY_LENGTH, len(asked.city or ""))
    zip_length = max(_ZIP_LENGTH, len(asked.zip_code or ""))
    today = now.astimezone(tsvd.MARKET_ZONE).date()
    return tsvd.ConsumerMessage(
        transaction=ANSWER,
        reference=reference,
        access_ref=request.access_ref if request else reference,
        created_at=now,
        sender=OKTE,
        recipient=record.participant.eic,
        point="",
        period=tsvd.Period.inclusive(today, today),
        references=(tsvd.Reference("ACW", request.document_number),) if request else (),
        partner=tsvd.Partner(
            number=record.consumer.number,
            eic=record.consumer.eic,
            names=tuple(names[:_NAME_LINES]),
            street=record.street[:street_length].rstrip() or None,
            house_number=record.house_number or None,
            registration_number=record.registration_number or None,
            city=record.city[:city_length].rstrip() or None,
            zip_code=zip_code if 0 < len(zip_code) <= zip_length else None,
        ),
    )
