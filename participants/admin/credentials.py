"""The admin pages for authorities, certificates and service accounts."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.helpers import ActionForm
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from pages import reloading
from participants import x509_files
from participants.forms import PASSWORD_STILL_HOLDS, CertificateField
from participants.models import Authority, Certificate, ServiceAccount
from participants.services import trust

_FACTS = ("subject", "serial", "fingerprint", "starts_at", "expires_at")


class AuthorityForm(forms.ModelForm[Authority]):
    file = CertificateField(required=False)
    revocations = forms.FileField(label=_("New revocation list"), required=False)
    list_url = forms.URLField(
        label=_("Address of the revocation list"),
        required=False,
        assume_scheme="http",
        help_text=_("It is fetched every hour."),
    )

    def clean_file(self) -> None:
        if self.instance.pk:
            return
        if self.cleaned_data["file"] is None:
            raise ValidationError(self.fields["file"].error_messages["required"])
        self.instance = trust.new_authority(self.cleaned_data["file"])

    def clean_list_url(self) -> str:
        """Return the list's address. A renewal that is added without one keeps its predecessor's."""
        url: str = self.cleaned_data["list_url"]
        return url or (self.instance.list_url if "file" in self.files else "")

    def clean_revocations(self) -> Any:
        if not self.cleaned_data["revocations"] or not self.instance.der:
            return None
        revocations = x509_files.read_revocation_list(self.cleaned_data["revocations"].read())
        trust.check_revocation_list(self.instance, revocations)
        return revocations


@admin.register(Authority)
class AuthorityAdmin(admin.ModelAdmin[Authority]):
    form = AuthorityForm
    list_display = ("subject", "is_trusted", "expires_at", "list_issued_at", "list_due_at", "list_error")
    readonly_fields = (*_FACTS, "list_issued_at", "list_due_at", "list_error")

    def get_fields(self, request: HttpRequest, obj: Authority | None = None) -> Any:
        editable = ("is_trusted", "list_url", "revocations")
        return (*editable, *self.readonly_fields) if obj else ("file", *editable)

    def save_model(self, request: HttpRequest, obj: Authority, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            trust.add_authority(obj)
        if form.cleaned_data["revocations"] is not None:
            trust.load_revocation_list(obj, form.cleaned_data["revocations"])


class NewCertificateForm(forms.ModelForm[Certificate]):
    file = CertificateField()

    def clean(self) -> None:
        if not self.errors:
            data = self.cleaned_data
            self.instance = trust.new_certificate(data["file"], user=data["user"], now=timezone.now())


@admin.register(Certificate)
class CertificateAdmin(admin.ModelAdmin[Certificate]):
    form = NewCertificateForm
    list_display = ("user", "subject", "authority", "expires_at", "state")
    list_select_related = ("user", "authority")
    search_fields = ("user__username", "subject", "=fingerprint")
    autocomplete_fields = ("user",)
    ordering = ("expires_at",)

    def get_fields(self, request: HttpRequest, obj: Certificate | None = None) -> Any:
        return ("user", "authority", *_FACTS) if obj else ("user", "file")

    def has_change_permission(self, request: HttpRequest, obj: Certificate | None = None) -> bool:
        return False

    @admin.display(description=_("State"))
    def state(self, certificate: Certificate) -> str:
        return str(certificate.fault.label if certificate.fault else _("Valid"))


class _OnceActionForm(ActionForm):
    once = forms.CharField(label="", required=False, initial=reloading.new_key, widget=forms.HiddenInput)


@admin.register(ServiceAccount)
class ServiceAccountAdmin(admin.ModelAdmin[ServiceAccount]):
    list_display = ("user", "networks", "mail_address")
    search_fields = ("user__username", "mail_address")
    autocomplete_fields = ("user",)
    actions = ("renew_passwords",)
    action_form = _OnceActionForm

    def get_readonly_fields(self, request: HttpRequest, obj: ServiceAccount | None = None) -> tuple[str, ...]:
        return ("user",) if obj else ()

    @admin.action(description=_("Generate a new password"), permissions=["change"])
    def renew_passwords(self, request: HttpRequest, accounts: QuerySet[ServiceAccount]) -> HttpResponse:
        if not reloading.use_key(request):
            self.message_user(request, PASSWORD_STILL_HOLDS)
            return redirect(request.get_full_path())
        passwords = {account: account.renew_password() for account in accounts}
        for account in passwords:
            account.save()
        context = {**self.admin_site.each_context(request), "passwords": passwords}
        return render(request, "admin/service_passwords.html", context)
