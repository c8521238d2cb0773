"""An administrator's pages about their own participant's users and service accounts."""

from typing import Any

from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import messages as notices
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from pages import reloading, stale
from participants import selectors
from participants.access import ActingRequest, requires
from participants.forms import PASSWORD_STILL_HOLDS, CertificateForm, RolesForm, ServiceAccountForm, UserForm
from participants.models import ServiceAccount, User
from participants.roles import Right
from participants.services import colleagues


@requires(Right.MANAGE_COLLEAGUES)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    users = selectors.colleagues(request.actor).prefetch_related("memberships", "certificates__authority")
    systems = [user for user in users if hasattr(user, "service_account")]
    context = {"people": [user for user in users if user not in systems], "systems": systems}
    return render(request, "participants/colleagues.html", context)


@requires(Right.MANAGE_COLLEAGUES)
@require_http_methods(["GET", "POST"])
def add(request: ActingRequest, *, is_system: bool) -> HttpResponse:
    if reloading.is_repeat(request):
        return _not_repeated(request, reverse("colleagues:index"))
    user, account = User(), ServiceAccount() if is_system else None
    parts = _forms(request, user, account, data=request.POST or None)
    if request.POST and _are_valid(parts):
        reloading.use_key(request)
        roles = parts["roles"].cleaned_data["roles"]
        return _show_password(
            request, user, colleagues.add_user(user, roles=roles, actor=request.actor, account=account)
        )
    return render(request, "participants/new_colleague.html", {"forms": parts, "is_system": is_system})


@requires(Right.MANAGE_COLLEAGUES)
@require_http_methods(["GET", "POST"])
@stale.locks(User)
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(selectors.colleagues(request.actor), pk=pk)
    account = getattr(user, "service_account", None)
    is_managed, is_upload = colleagues.may_manage(request.actor, user), "certificate" in request.POST
    parts = _forms(request, user, account, data=None if is_upload else request.POST or None)
    upload = CertificateForm(*((request.POST, request.FILES) if is_upload else ()), user=user)
    if is_upload and not is_managed:
        raise PermissionDenied
    if is_upload and upload.is_valid():
        upload.cleaned_data["file"].save()
        notices.success(request, _("The certificate is registered."))
        return redirect("colleagues:detail", pk)
    if request.POST and not is_upload and _are_valid(parts):
        _save(request, user, parts)
        notices.success(request, _("The changes are saved."))
        return redirect("colleagues:index")
    context = {
        "colleague": user,
        "account": account,
        "forms": parts,
        "upload": upload,
        "is_managed": is_managed,
        "certificates": user.certificates.select_related("authority").order_by("-expires_at"),
        "has_totp": Authenticator.objects.filter(user=user).exists(),
    }
    return render(request, "participants/colleague.html", context)


@requires(Right.MANAGE_COLLEAGUES)
@require_POST
def renew_password(request: ActingRequest, pk: int) -> HttpResponse:
    user = _managed(request, pk)
    if not reloading.use_key(request):
        return _not_repeated(request, reverse("colleagues:detail", args=[pk]))
    return _show_password(request, user, colleagues.renew_password(user, actor=request.actor))


@requires(Right.MANAGE_COLLEAGUES)
@require_POST
def remove_totp(request: ActingRequest, pk: int) -> HttpResponse:
    Authenticator.objects.filter(user=_managed(request, pk)).delete()
    notices.success(request, _("The user now signs in without a code from an app."))
    return redirect("colleagues:detail", pk)


@requires(Right.MANAGE_COLLEAGUES)
@require_POST
def remove_certificate(request: ActingRequest, pk: int, certificate: int) -> HttpResponse:
    get_object_or_404(_managed(request, pk).certificates, pk=certificate).delete()
    notices.success(request, _("The certificate is removed."))
    return redirect("colleagues:detail", pk)


def _managed(request: ActingRequest, pk: int) -> User:
    user = get_object_or_404(selectors.colleagues(request.actor), pk=pk)
    if not colleagues.may_manage(request.actor, user):
        raise PermissionDenied
    return user


def _forms(
    request: ActingRequest, user: User, account: ServiceAccount | None, *, data: Any
) -> dict[str, Any]:
    """Return the forms about the user that the actor may fill in.

    Administrators cannot lock themselves out.
    """
    parts: dict[str, forms.BaseForm] = {}
    is_managed = not user.pk or colleagues.may_manage(request.actor, user)
    if is_managed:
        parts["user"] = UserForm(data, instance=user, is_system=account is not None)
    if user != request.user:
        parts["roles"] = RolesForm(data, actor=request.actor, user=user)
    elif is_managed:
        del parts["user"].fields["is_active"]
    if is_managed and account:
        parts["account"] = ServiceAccountForm(data, instance=account)
    return parts


def _are_valid(parts: dict[str, Any]) -> bool:
    return not [form for form in parts.values() if not form.is_valid()]


@transaction.atomic
def _save(request: ActingRequest, user: User, parts: dict[str, Any]) -> None:
    for name, form in parts.items():
        if name == "roles":
            colleagues.set_roles(user, form.cleaned_data["roles"], actor=request.actor)
        else:
            form.save()


def _show_password(request: ActingRequest, user: User, password: str) -> HttpResponse:
    # Not a redirect with a notice, which would leave the password in a cookie or in the session.
    page_url = reverse("colleagues:detail", args=[user.pk])
    context = {"colleague": user, "password": password, "page_url": page_url}
    return render(request, "participants/password.html", context)


def _not_repeated(request: ActingRequest, url: str) -> HttpResponse:
    notices.info(request, PASSWORD_STILL_HOLDS)
    return redirect(url)
