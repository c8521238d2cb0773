"""Mails notices. All that wait for one address go in one mail, which names no OOM, amount or text."""

import logging
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import translation

from complaints.models import Notice
from core.bulk import among
from core.queues import Clock
from gateway.mail import smtp
from messages_app.services.lanes import Queue
from messages_app.transports import RefusedError

logger = logging.getLogger(__name__)

QUEUE = Queue("complaints.tasks.send_notices", makes_calls=True)
_MOST_PER_MAIL = 5_000
# The others are only counted.
_MOST_LISTED = 200


def waiting() -> QuerySet[Notice]:
    return Notice.unscoped.filter(mail=Notice.Mail.WAITING).order_by("pk")


def send(*, clock: Clock) -> None:
    QUEUE.work(_send_next, clock=clock)


def _send_next() -> bool:
    first = waiting().first()
    if first is None:
        return False
    batch = list(waiting().filter(address=first.address).select_related("event__complaint")[:_MOST_PER_MAIL])
    outcome = Notice.Mail.SENT
    try:
        smtp.send_notice(_letter(batch))
    except (RefusedError, ValueError) as error:
        logger.warning("The notices to %s cannot be mailed: %s", first.address, error)
        outcome = Notice.Mail.REFUSED
    waiting().filter(pk__in=among(notice.pk for notice in batch)).update(mail=outcome)
    return True


def _letter(batch: list[Notice]) -> EmailMessage:
    """Return one mail for the notices, in both languages.

    Its Message-ID is the same on every try, so a mailbox can drop a copy.
    """
    parts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            context = {
                "notices": batch[:_MOST_LISTED],
                "others": len(batch[_MOST_LISTED:]),
                "portal_url": settings.ISFU_PORTAL_URL,
            }
            parts.append(render_to_string("complaints/notice_mail.txt", context).strip())
    numbers = list(dict.fromkeys(notice.event.complaint.number for notice in batch))
    more = f" (+{len(numbers) - 1})" if numbers[1:] else ""
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        "Message-ID": f"<notices-{batch[0].pk}-{batch[-1].pk}@{domain}>",
        "Auto-Submitted": "auto-generated",
    }
    subject = f"ISFU: reklamácia / complaint {numbers[0]}{more}"
    return EmailMessage(subject, "\n\n".join(parts), to=[batch[0].address], headers=headers)
