"""Reads which findings a post is about, and where it leads back to."""

import re

from django.contrib import messages as notices
from django.urls import reverse
from django.utils.translation import gettext as _

from pages.tables import selected_ids
from participants.access import ActingRequest
from tsvd import Period
from verification.forms import FindingSearch
from verification.selectors.findings import Findings, of_month


def chosen_findings(request: ActingRequest, month: Period) -> Findings:
    """Return the ticked findings or, with none ticked, all that the search in the address finds."""
    if "selected" in request.POST:
        return of_month(request.actor, month).filter(pk__in=selected_ids(request))
    return FindingSearch(request.GET, actor=request.actor, month=month).found()


def way_back(request: ActingRequest, month: Period) -> str:
    """Return the address of the page that posted: a message's, or the month's with its search."""
    if re.fullmatch(r"[0-9]{1,18}", message := request.POST.get("from_message", "")):
        return reverse("messages:detail", args=[message])
    return reverse("verification:month", args=[month], query=request.GET)


def warn_of_change(request: ActingRequest) -> None:
    notices.warning(request, _("The findings have changed since you opened the page. Check them again."))
