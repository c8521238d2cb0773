"""The pages of receipts: what came by SOAP or mail, and what became of it."""

from django.contrib import messages as notices
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from gateway import selectors
from gateway.services import aperaks
from gateway.tables import ReceiptSearch, ReceiptTable, state_badge
from pages.downloads import attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right


@requires(Right.READ_RECEIPTS)
@require_safe
def search(request: ActingRequest) -> HttpResponse:
    found = ReceiptSearch(request.GET, queryset=selectors.receipts(request.actor))
    hidden = [] if request.actor.can(Right.OVERSEE_GATEWAY) else ["sender"]
    for name in hidden:
        del found.filters[name]
    table = ReceiptTable(found.qs, exclude=hidden).for_page(request)
    return render(
        request,
        "pages/search.html",
        {"title": _("SOAP and e-mail intake"), "form": found.form, "table": table},
    )


@audit.reads
@requires(Right.READ_RECEIPTS)
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    receipt = get_object_or_404(selectors.receipts(request.actor), pk=pk)
    return render(request, "gateway/receipt.html", {"receipt": receipt, "state": state_badge(receipt)})


@requires(Right.READ_RECEIPTS)
@require_safe
def download_aperak(request: ActingRequest, pk: int) -> HttpResponse:
    receipt = get_object_or_404(selectors.receipts(request.actor).exclude(answer=""), pk=pk)
    return attachment(bytes(receipt.aperak), name=f"APERAK-{pk}.xml", content_type="application/xml")


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def resend_aperak(request: ActingRequest, pk: int) -> HttpResponse:
    chosen = selectors.receipts(request.actor).filter(pk=pk)
    receipt = get_object_or_404(chosen)
    if not receipt.participant or not aperaks.resend(
        receipt.participant, chosen, actor=request.actor, now=timezone.now()
    ):
        raise Http404
    notices.success(request, _("Queued again: %(count)s.") % {"count": 1})
    return redirect(receipt)
