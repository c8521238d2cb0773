"""Chooses the role in which a service account uploads a message."""

from base64 import b64decode

import tsvd
from consumers.routing import point_records
from gateway import authentication, packaging
from gateway.soap.reading import Request
from messages_app.models import Channel
from participants.actors import Actor
from participants.models import User
from participants.roles import Right
from tsvd.document.parsing import check_size, format_of, parse

_MASTER_DATA_FORMAT = "UTILMD"


def uploader(user: User, request: Request, *, eic: str) -> Actor | None:
    """Return the actor who sends the upload, or None if no role of the account may.

    An operator's upload is stored unopened. Only a supplier's is looked into, as it may be master data alone.
    """
    operator = authentication.actor_for(user, Right.SEND_BILLING_DATA, eic=eic)
    supplier = authentication.actor_for(user, Right.SEND_MASTER_DATA, eic=eic, side=tsvd.Side.SUPPLIER)
    if supplier is None or (operator and operator.participant.eic == eic != supplier.participant.eic):
        return operator
    try:
        xml = _xml_in(request)
        is_master_data = format_of(parse(xml)) == _MASTER_DATA_FORMAT
    except tsvd.InvalidInputError:
        # The APERAK will say what is wrong with it.
        return operator or supplier
    if not is_master_data:
        return operator
    return operator if operator and _is_from_the_points_operator(xml) else supplier


def _xml_in(request: Request) -> bytes:
    name, content = (request.content.findtext(tag) or "" for tag in ("FILENAME", "CONTENT"))
    xml = packaging.unpack(name.strip(), b64decode(content), channel=Channel.SOAP)
    check_size(xml)
    return xml


def _is_from_the_points_operator(xml: bytes) -> bool:
    message = tsvd.inspect_for_relay(xml).message
    record = message and point_records([message.point]).get(message.point)
    return bool(message and record and record.operator == message.sender)
