"""Files complaints from findings: one with a click on its own button, or many after a confirmation."""

from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from complaints.models import Complaint
from complaints.selectors import last_contact
from complaints.workflow import RefusalError
from pages import formats
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd import Period
from verification.forms import DisputeStatementForm
from verification.selectors import disputes
from verification.selectors.findings import Findings, in_state
from verification.services import disputing
from verification.services.accepting import ChangedError, digest_of
from verification.states import State
from verification.views.choosing import chosen_findings, warn_of_change, way_back


@requires(Right.CHECK_INVOICES)
@require_POST
def dispute(request: ActingRequest, month: Period) -> HttpResponse:
    """A finding's own button posts ``seen``, and the confirmation posts ``confirmed``."""
    chosen, contact = chosen_findings(request, month), last_contact(request.actor)
    is_confirmed, seen = "confirmed" in request.POST, request.POST.get("confirmed", "")
    form = DisputeStatementForm(initial=contact)
    if is_confirmed:
        form = DisputeStatementForm(request.POST, request.FILES)
    elif "seen" in request.POST and (known := DisputeStatementForm(contact)).is_valid():
        form, seen = known, _digest_if_unchanged(request, chosen)
    is_changed = False
    if form.is_valid():
        try:
            return _filed(request, month, _file(request, chosen, form, seen=seen))
        except ChangedError:
            is_changed = True
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
    plan = disputes.plan(chosen, actor=request.actor)
    if not plan.findings:
        return _nothing_to_file(request, month, chosen, plan)
    if is_changed:
        warn_of_change(request)
    form.remind_of_files()
    context = {
        "form": form,
        "plan": plan,
        "confirmed": disputing.digest_of_plan(plan),
        "most_invoices": disputes.MOST_INVOICES,
        "selected": selected_ids(request),
        "page_url": way_back(request, month),
    }
    return render(request, "verification/dispute.html", context)


def _digest_if_unchanged(request: ActingRequest, chosen: Findings) -> str:
    """Return the digest of what one click would file, or "" if the finding is no longer as it was shown."""
    plan = disputes.plan(chosen, actor=request.actor)
    clicked = [(each.pk, each.amount) for each in plan.findings if each.pk in selected_ids(request)]
    return disputing.digest_of_plan(plan) if digest_of(clicked) == request.POST["seen"] else ""


def _file(
    request: ActingRequest, chosen: Findings, form: DisputeStatementForm, *, seen: str
) -> disputing.Outcome:
    skips = "skip_underbilled" in request.POST
    return disputing.dispute(
        chosen, form.statement, seen=seen, skips_underbilled=skips, actor=request.actor, now=timezone.now()
    )


def _filed(request: ActingRequest, month: Period, outcome: disputing.Outcome) -> HttpResponse:
    match outcome:
        case ([complaint], [], False):
            notices.success(request, _("The complaint %(number)s has been filed.") % {"number": complaint})
            return redirect(complaint)
        case ([], [complaint], False):
            text = _("The invoice has the open complaint %(number)s, so the finding was added to it.")
            notices.success(request, text % {"number": complaint})
            return redirect(complaint)
    notices.success(
        request, _("Complaints filed: %(count)s.") % {"count": formats.number(len(outcome.filed))}
    )
    if outcome.added_to:
        text = _("Open complaints to which findings were added: %(count)s.")
        notices.info(request, text % {"count": formats.number(len(outcome.added_to))})
    if outcome.is_cut:
        notices.info(request, _("More invoices are left. Dispute them in the same way."))
    return redirect(way_back(request, month))


def _nothing_to_file(
    request: ActingRequest, month: Period, chosen: Findings, plan: disputes.Plan
) -> HttpResponse:
    """Say why nothing is filed. A second click is led to the complaint that the first one filed."""
    disputed = in_state(chosen, State.IN_COMPLAINT, actor=request.actor)
    complaints = Complaint.visible_to(request.actor).filter(pk__in=disputed.values("complaint"))[:2]
    if plan.left_out:
        message, reason = plan.left_out[0]
        text = _("Nothing was filed. %(message)s: %(reason)s")
        notices.warning(request, text % {"message": message, "reason": reason})
    elif len(complaints) == 1:
        notices.info(
            request, _("The complaint %(number)s about this is still open.") % {"number": complaints[0]}
        )
        return redirect(complaints[0])
    else:
        notices.warning(request, _("Nothing was filed: none of these findings is open."))
    return redirect(way_back(request, month))
