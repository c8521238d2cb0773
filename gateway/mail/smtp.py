"""Sends mail, through the hub's own server or a supplier's gateway."""

import smtplib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from gateway.connections import UNREACHABLE, cut_off
from gateway.mail import headers
from gateway.mail.servers import Server
from gateway.models import Endpoint
from messages_app.transports import RefusedError, RetryLaterError, SendingError
from tsvd import Cause

# These blame the hub's login or the server's rules for relaying, not the mail.
_ABOUT_THE_CONNECTION = (530, 535)
_TOO_LARGE = 552

NO_SERVER = Cause(
    "no-mail-server",
    "999",
    en="The portal cannot send mail. OKTE must check the settings ISFU_SMTP_URL and ISFU_MAIL_ADDRESS.",
    sk="Portál nemôže odosielať e-maily. OKTE musí overiť nastavenia ISFU_SMTP_URL a ISFU_MAIL_ADDRESS.",
)
ANSWER = Cause(
    "mail-server-answer",
    "999",
    en="The mail server answered {code} {text}",
    sk="Poštový server odpovedal {code} {text}",
)


def server_for(endpoint: Endpoint | None) -> Server:
    if not settings.DEFAULT_FROM_EMAIL or not (settings.ISFU_SMTP_URL or (endpoint and endpoint.url)):
        raise RetryLaterError(NO_SERVER)
    if endpoint and endpoint.url:
        return Server.at(
            endpoint.url, authority=endpoint.authority, username=endpoint.username, password=endpoint.password
        )
    return Server.of_hub(settings.ISFU_SMTP_URL)


def send(server: Server, letter: bytes, recipients: Sequence[str]) -> None:
    with _session(server) as session:
        session.sendmail(settings.DEFAULT_FROM_EMAIL, [headers.address(each) for each in recipients], letter)


def send_notice(notice: EmailMessage) -> None:
    """Send a mail to people through the hub's own server."""
    # Django would decode an encoded word in an address that is not all ASCII.
    notice.to = [headers.address(each) for each in notice.to]
    send(server_for(None), notice.message().as_bytes(linesep="\r\n"), notice.recipients())


def probe(server: Server, recipient: str) -> None:
    """Check that the server accepts the sender and the recipient, without sending a mail."""
    with _session(server) as session:
        session.ehlo_or_helo_if_needed()
        for code, text in (
            session.mail(settings.DEFAULT_FROM_EMAIL),
            session.rcpt(headers.address(recipient)),
        ):
            if code >= 400:
                raise smtplib.SMTPResponseException(code, text)


@contextmanager
def _session(server: Server) -> Iterator[smtplib.SMTP]:
    seconds, context = settings.ISFU_CALL_SECONDS, server.tls_context
    try:
        if server.starts_with_tls:
            session: smtplib.SMTP = smtplib.SMTP_SSL(
                server.host, server.port, timeout=seconds, context=context
            )
        else:
            session = smtplib.SMTP(server.host, server.port, timeout=seconds)
        with closing(session):
            with cut_off(session.sock, seconds):
                if not server.starts_with_tls:
                    session.starttls(context=context)
                if server.username:
                    session.login(server.username, server.password)
                yield session
            # The mail is accepted by now, even if QUIT fails.
            with suppress(OSError):
                session.putcmd("quit")
    except OSError as error:
        raise _explained(error) from error


def _explained(error: OSError) -> SendingError:
    text: bytes | str
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        (code, text), *_others = error.recipients.values()
    elif isinstance(error, smtplib.SMTPResponseException):
        code, text = error.smtp_code, error.smtp_error
    else:
        return RetryLaterError(UNREACHABLE, reason=error)
    is_about_the_mail = (
        isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError) or code == _TOO_LARGE
    )
    is_final = is_about_the_mail and code >= 500 and code not in _ABOUT_THE_CONNECTION
    spoken = text.decode(errors="replace") if isinstance(text, bytes) else text
    return (RefusedError if is_final else RetryLaterError)(ANSWER, code=code, text=spoken)


class NoticeBackend(BaseEmailBackend):
    """A Django e-mail backend that sends notices to people through the hub's SMTP server."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            try:
                send_notice(message)
            except SendingError as error:
                raise OSError(str(error)) from error
        return len(email_messages)
