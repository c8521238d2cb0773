"""The regional operator's summary invoice for supplier A. The last month is left for the clerk to issue."""

from datetime import datetime, time
from decimal import Decimal

from django.utils import timezone

from billing import months
from participants.models import Participant
from portal.demo import parties
from spreadsheets import runner
from summaries.forms import ParticularsForm
from summaries.issuing.particulars import Particulars
from summaries.issuing.services import create_job


def create(*, now: datetime) -> None:
    issue_date = months.last_ended(timezone.localdate(now)).start_date.replace(day=10)
    particulars = Particulars(
        number=f"SF{issue_date.year}-0001",
        issue_date=issue_date,
        due_date=ParticularsForm.default_dates(issue_date)["due_date"],
        cut_off=timezone.make_aware(datetime.combine(issue_date, time(8))),
        advances=Decimal("5000.00"),
    )
    supplier = Participant.objects.get(eic=parties.SUPPLIER_A)
    job = create_job(parties.actor("pds"), supplier, particulars, now=now)
    runner.run(job.pk, now=now, skips_preview=True)
