"""What the drill reads from the portal's database."""

from threading import Event

from django.db import InterfaceError, OperationalError, connection

from drill.clerk import Upload
from drill.evidence import Copy, Evidence
from gateway.models import Receipt
from messages_app.models import Delivery, Handover, Message
from spreadsheets.models import Job

_LOOK_SECONDS = 0.05


def stored() -> list[Copy]:
    rows = Message.unscoped.select_related("body").order_by("pk")
    return [Copy(row.access_ref, row.recipient_eic, row.body.xml) for row in rows]


def unfinished() -> dict[str, int]:
    return {
        "jobs": Job.unscoped.exclude(state=Job.State.DONE).count(),
        "SOAP requests": Receipt.unscoped.filter(state=Receipt.State.WAITING).count(),
        "APERAKs": Receipt.unscoped.exclude(answer=Receipt.Answer.SENT).count(),
        "deliveries": Delivery.unscoped.exclude(state__in=Delivery.IN_INBOX).count(),
        "handovers": Handover.unscoped.count(),
    }


def open_jobs() -> list[str]:
    """Those whose address the clerk never learnt, because the reply to the upload was lost."""
    jobs = Job.unscoped.filter(state__in=[*Job.WORKING, Job.State.PREVIEW])
    return [job.get_absolute_url() for job in jobs]


def jobs_taken_over() -> int:
    return Job.unscoped.filter(attempts__gt=1).count()


def watch_import(upload: Upload, evidence: Evidence, *, until: Event) -> None:
    """Counts the file's stored messages again and again, as any other reader could."""
    first, last = upload.bills[0].number, upload.bills[-1].number
    messages = Message.unscoped.filter(access_ref__range=(first, last))
    while not until.wait(_LOOK_SECONDS):
        try:
            evidence.imports_seen.append((upload.name, messages.count(), len(upload.bills)))
        except (OperationalError, InterfaceError):
            connection.close()
    connection.close()
