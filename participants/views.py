"""The user's profile and the role switch."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from participants import selectors
from participants.access import SignedInRequest, remember_actor, signed_in


@signed_in
@require_safe
def profile(request: SignedInRequest) -> HttpResponse:
    colleagues = selectors.colleagues(request.actor) if request.actor else None
    return render(request, "participants/profile.html", {"colleagues": colleagues})


@signed_in
@require_POST
def switch_role(request: SignedInRequest) -> HttpResponse:
    for actor in request.actors:
        if actor.key == request.POST.get("actor"):
            remember_actor(request, actor)
            return redirect("home")
    raise Http404
