"""The user's profile and the role switch."""

from allauth.mfa.models import Authenticator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from participants.access import SignedInRequest, remember_actor, signed_in


@signed_in
@require_safe
def profile(request: SignedInRequest) -> HttpResponse:
    context = {
        "certificates": request.user.certificates.select_related("authority").order_by("-expires_at"),
        "has_totp": Authenticator.objects.filter(user=request.user).exists(),
    }
    return render(request, "participants/profile.html", context)


@signed_in
@require_POST
def switch_role(request: SignedInRequest) -> HttpResponse:
    for actor in request.actors:
        if actor.key == request.POST.get("actor"):
            remember_actor(request, actor)
            return redirect("home")
    raise Http404
