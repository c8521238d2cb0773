"""Saves, finds and tests partners' endpoints."""

from datetime import datetime

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey
from django.db import transaction

from gateway.mail import smtp
from gateway.models import Endpoint
from gateway.services import aperaks
from gateway.soap import client
from messages_app.services import handovers
from messages_app.transports import RetryLaterError, SendingError
from participants.models import Certificate, Participant
from tsvd import Cause, Text

NO_ENDPOINT = Cause(
    "no-endpoint",
    "999",
    en="OKTE has set no address for this channel.",
    sk="OKTE pre tento kanál nenastavilo adresu.",
)
NO_CERTIFICATE = Cause(
    "no-encryption-certificate",
    "999",
    en="The service account {account} has no valid RSA certificate to encrypt the mail for.",
    sk="Systémový účet {account} nemá platný certifikát RSA, pre ktorý by sa e-mail dal zašifrovať.",
)
ANSWERS = Cause(
    "endpoint-answers",
    "000",
    en="The TLS connection works, and a request for the WSDL gets HTTP {status}. No message was sent, so the "
    "name and password were not tried.",
    sk="Spojenie TLS funguje a žiadosť o WSDL dostala odpoveď HTTP {status}. "
    "Žiadna správa sa neodoslala, preto sa meno a heslo neoverili.",
)
TAKES_MAIL = Cause(
    "server-takes-mail",
    "000",
    en="The mail server accepts the sender and the recipient. No message was sent.",
    sk="Poštový server prijíma odosielateľa aj príjemcu. Žiadna správa sa neodoslala.",
)


def endpoint_of(participant: Participant, purpose: str) -> Endpoint:
    endpoint = Endpoint.unscoped.filter(participant=participant, purpose=purpose).first()
    if endpoint is None:
        raise RetryLaterError(NO_ENDPOINT)
    return endpoint


def encryption_certificates(endpoint: Endpoint, *, now: datetime) -> list[x509.Certificate]:
    registered = Certificate.objects.filter(user=endpoint.account_id, user__is_active=True).select_related(
        "authority"
    )
    valid = [each.parsed for each in registered if each.fault_at(now) is None]
    if usable := [each for each in valid if isinstance(each.public_key(), RSAPublicKey)]:
        return usable
    raise RetryLaterError(NO_CERTIFICATE, account=endpoint.account)


@transaction.atomic
def save(endpoint: Endpoint, *, now: datetime) -> None:
    endpoint.save()
    is_for_answers = endpoint.purpose == Endpoint.Purpose.STATUS
    (aperaks if is_for_answers else handovers).queue_of(endpoint.participant).retry_now(now=now)


def try_out(endpoint: Endpoint, *, now: datetime) -> tuple[bool, Text]:
    """Test the endpoint without sending a message. Return whether it seems to work, and what was seen."""
    try:
        if endpoint.purpose != Endpoint.Purpose.MAIL:
            status = client.probe(endpoint)
            return status < 300, ANSWERS.warning(status=status).text
        encryption_certificates(endpoint, now=now)
        smtp.probe(smtp.server_for(endpoint), endpoint.mail_address)
    except SendingError as error:
        return False, error.text
    return True, TAKES_MAIL.warning().text
