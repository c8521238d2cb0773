"""What the pages of a reconciliation need beyond its result's own fields."""

from django import template
from django.urls import reverse

from complaints.models import Wanted
from pages import formats
from spreadsheets.models import Job
from summaries.reconciliation.entries import Discrepancy
from summaries.reconciliation.result import Reconciliation

register = template.Library()


@register.filter
def result_of(job: Job) -> Reconciliation:
    return Reconciliation.of_job(job)


@register.simple_tag
def complaint_url(entry: Discrepancy, result: Reconciliation) -> str:
    """Return the address of the complaint about a missing invoice, filled in as far as the list allows."""
    query = {"point": entry.point} if entry.point else {}
    if entry.point and (period := entry.period or result.days.period):
        first_day, last_day = map(formats.typed_day, (period.start_date, period.last_date))
        query |= {"first_day": first_day, "last_day": last_day, "wanted": Wanted.INVOICE.value}
    return reverse("complaints:missing", query=query)
