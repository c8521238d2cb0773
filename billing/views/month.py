"""The month's page."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from billing import months
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd import Period


@requires(Right.SEND_BILLING_DATA)
def index(request: ActingRequest) -> HttpResponse:
    return redirect("billing:month", months.before(Period.month_of(timezone.localdate())))


@requires(Right.SEND_BILLING_DATA)
def month_page(request: ActingRequest, month: Period) -> HttpResponse:
    return render(request, "billing/month.html", {"month_name": months.name(month)})
