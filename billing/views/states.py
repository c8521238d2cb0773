"""The download of the sheet for a month's meter states."""

from django.http import HttpResponseBase
from django.utils import timezone
from django.views.decorators.http import require_safe

from billing import months
from participants.access import SignedInRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response
from tsvd import Period


@requires(Right.SEND_BILLING_DATA)
@require_safe
def prefilled_sheet(request: SignedInRequest, month: Period | None = None) -> HttpResponseBase:
    month = month or months.last_ended(timezone.localdate())
    return export_response(request, "states-sheet", suffix="xlsx", parameters={"month": months.key(month)})
