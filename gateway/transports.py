"""The transports that deliver a message to a supplier: SOAP push and mail."""

from uuid import UUID

from django.utils import timezone

from gateway import keys, packaging
from gateway.contracts import UPLOAD, UPLOAD_DATA
from gateway.mail import composing, smtp
from gateway.models import Endpoint
from gateway.services import endpoints
from gateway.soap import client
from messages_app.models import Message
from participants.models import Participant


def push(message: Message, *, supplier: Participant, sending_id: UUID) -> None:
    """Send the message to the supplier's ``UploadMessage`` service, which is the same as the hub's."""
    client.call(
        endpoints.endpoint_of(supplier, Endpoint.Purpose.PUSH),
        UPLOAD.wrap(UPLOAD_DATA.request, *packaging.pack(message)),
        action=UPLOAD.action(UPLOAD_DATA),
        message_id=sending_id,
    )


def mail(message: Message, *, supplier: Participant, sending_id: UUID) -> None:
    endpoint, now = endpoints.endpoint_of(supplier, Endpoint.Purpose.MAIL), timezone.now()
    server = smtp.server_for(endpoint)
    letter = composing.encrypted_mail(
        message.body.xml,
        file_name=message.file_name,
        subject=packaging.subject_of(message),
        recipient=endpoint.mail_address,
        sending_id=sending_id,
        identity=keys.hub(),
        certificates=endpoints.encryption_certificates(endpoint, now=now),
        now=now,
    )
    smtp.send(server, letter, [endpoint.mail_address])
