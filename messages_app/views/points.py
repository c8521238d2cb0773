"""A metering point's messages: its cases and what is in force."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

import tsvd
from consumers.selectors import find_point
from messages_app.cases.history import History, balances_of
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right

_CASES_PER_PAGE = 12


@audit.reads
@requires(Right.READ_MESSAGES)
@require_safe
def cases(request: ActingRequest, eic: str) -> HttpResponse:
    point, history = find_point(request.actor, eic=eic), History(request.actor, eic)
    if point is None and not history.entries:
        raise Http404
    context = {
        "eic": eic,
        "point": point,
        "balances": balances_of(history.chains),
        "page": Paginator(history.cases, _CASES_PER_PAGE).get_page(request.GET.get("page")),
        "master_data": [
            each for each in history.entries if each.row.kind.content is tsvd.Content.MASTER_DATA
        ],
    }
    return render(request, "messages_app/point.html", context)
