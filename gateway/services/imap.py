"""Fetches mail from the hub's IMAP mailbox. A mail is deleted there only once it is stored."""

import imaplib
import re
from datetime import datetime
from functools import partial
from typing import Any

from django.conf import settings

from core.queues import Clock
from gateway.connections import UNREACHABLE
from gateway.mail.servers import Server
from gateway.services import receiving
from messages_app.services.lanes import Queue
from messages_app.transports import RetryLaterError
from tsvd import Cause

QUEUE = Queue("gateway.tasks.fetch_mail")

_MAILS_PER_SESSION = 100
# Marks a mail of which only the headers are stored. It stays in the box.
_KEPT = "IsfuTooLarge"

TOO_LARGE = Cause(
    "mail-too-large",
    "007",
    en="The mail is larger than {most} MB. Pack the message into a ZIP.",
    sk="E-mail má viac ako {most} MB. Zbaľte správu do archívu ZIP.",
)


def wake_all(*, now: datetime) -> None:
    if settings.ISFU_IMAP_URL:
        QUEUE.wake(now=now)


def fetch(*, clock: Clock) -> None:
    if settings.ISFU_IMAP_URL:
        QUEUE.work(partial(_fetch_some, clock), clock=clock)


def _fetch_some(clock: Clock) -> bool:
    try:
        server = Server.of_hub(settings.ISFU_IMAP_URL)
        with _connect(server) as box:
            if not server.starts_with_tls:
                box.starttls(server.tls_context)
            box.login(server.username, server.password)
            _checked(box.select(f'"{server.folder}"'))
            [found] = _checked(box.uid("SEARCH", "UNDELETED", "UNKEYWORD", _KEPT))
            ids = sorted((found or b"").decode().split(), key=int)
            for uid in ids[:_MAILS_PER_SESSION]:
                _take(box, uid, now=clock())
            _checked(box.expunge())
    except (OSError, imaplib.IMAP4.error) as error:
        raise RetryLaterError(UNREACHABLE, reason=error) from error
    return len(ids) > _MAILS_PER_SESSION


def _connect(server: Server) -> imaplib.IMAP4:
    if server.starts_with_tls:
        return imaplib.IMAP4_SSL(
            server.host, server.port, ssl_context=server.tls_context, timeout=settings.ISFU_CALL_SECONDS
        )
    return imaplib.IMAP4(server.host, server.port, timeout=settings.ISFU_CALL_SECONDS)


def _take(box: imaplib.IMAP4, uid: str, *, now: datetime) -> None:
    # Each of the three layers of Base64 adds a third.
    most = settings.ISFU_MAX_UPLOAD_BYTES * 5 // 2
    sizes = re.findall(r"RFC822\.SIZE (\d+)", str(_checked(box.uid("FETCH", uid, "(RFC822.SIZE)"))))
    fits = all(int(size) <= most for size in sizes)
    answer = _checked(box.uid("FETCH", uid, "(BODY.PEEK[])" if fits else "(BODY.PEEK[HEADER])"))
    raw = next((item[1] for item in answer if isinstance(item, tuple)), None)
    if raw is not None:  # Someone else may have removed it since the search.
        receiving.store_mail(raw, now=now, refusal=None if fits else TOO_LARGE.error(most=most // 1024**2))
        _checked(box.uid("STORE", uid, "+FLAGS.SILENT", r"(\Deleted)" if fits else f"({_KEPT})"))


def _checked(answer: tuple[str, Any]) -> Any:
    """Return the data of an IMAP answer, or raise unless it is OK. imaplib raises for BAD, but not for NO."""
    status, data = answer
    if status != "OK":
        raise imaplib.IMAP4.error(f"{status} {data}")
    return data
