"""The forms for signing in and for editing users, their credentials and billing details."""

from typing import Any

from allauth.account import forms as allauth_forms
from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from pages.stale import RefusesStale
from participants import client_certificates, countries, x509_files
from participants.actors import Actor
from participants.models import BillingDetails, Certificate, ServiceAccount, User
from participants.models.market import NAME_IS_TAKEN
from participants.services import colleagues, trust

PASSWORD_STILL_HOLDS = _(
    "The password that was shown still holds, and is not shown again. If it is lost, generate a new one."
)

_LARGEST_CERTIFICATE = 100_000


class LoginForm(allauth_forms.LoginForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["login"].widget.attrs["autofocus"] = True
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)

    def clean(self) -> Any:
        # The certificate comes first, so that without it nobody can try passwords or lock a user out.
        if name := self.cleaned_data.get("login"):
            user = User.objects.filter(username__iexact=name).first()
            if reason := client_certificates.refusal(self.request, user):
                raise ValidationError(reason)
        return super().clean()


class CertificateField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("label", _("Certificate"))
        super().__init__(help_text=_("The public part, as a .pem, .crt or .cer file."), **options)

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload = super().clean(data, initial)
        return x509_files.read_certificate(upload.read(_LARGEST_CERTIFICATE)) if upload else None


class CertificateForm(forms.Form):
    file = CertificateField(label=_("New certificate"))

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user = user

    def clean_file(self) -> Certificate:
        return trust.new_certificate(self.cleaned_data["file"], user=self.user, now=timezone.now())


class UserForm(RefusesStale, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "is_active")
        labels = {"is_active": _("Has access")}
        help_texts = {
            "username": _("Letters, digits and @ . + - _"),
            "email": _("Warnings about expiring certificates go here."),
            "is_active": "",
        }

    def __init__(self, *args: Any, is_system: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        unused = ["username" if self.instance.pk else "is_active", *["first_name", "last_name"] * is_system]
        for name in unused:
            del self.fields[name]

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exists():
            raise ValidationError(NAME_IS_TAKEN)
        return name


class RolesForm(RefusesStale, forms.Form):
    roles = forms.MultipleChoiceField(label=_("Roles"), widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, actor: Actor, user: User, **options: Any) -> None:
        held = user.memberships.filter(participant=actor.participant) if user.pk else []
        super().__init__(*args, **options)
        self.initial = {"roles": [each.role for each in held]}
        field: Any = self.fields["roles"]
        field.choices = [(role.value, role.label) for role in colleagues.grantable_roles(actor)]
        # A user left with no role at all would belong to nobody, and only OKTE could reach them.
        field.required = not user.pk or colleagues.may_manage(actor, user)
        if user.pk:
            field.error_messages["required"] = _(
                "Choose a role. To shut a user out, untick their access instead."
            )


class ServiceAccountForm(RefusesStale, forms.ModelForm[ServiceAccount]):
    """The form in which an administrator sets a service account's allowed addresses.

    The mail address is OKTE's to set: nothing else would keep one participant from claiming another's.
    """

    class Meta:
        model = ServiceAccount
        fields = ("networks",)
        widgets = {"networks": forms.Textarea(attrs={"rows": 3, "class": "code"})}


class BillingDetailsForm(RefusesStale, forms.ModelForm[BillingDetails]):
    """A participant's own billing details. The SAP identifier is OKTE's to give."""

    class Meta:
        model = BillingDetails
        fields = (
            *("street", "city", "zip_code", "country", "legal_form", "register_entry"),
            *("company_number", "tax_number", "vat_number", "iban", "bic"),
        )
        help_texts = {
            "register_entry": _("The court, section and insert number, as your invoices state them."),
            "tax_number": _("E-invoices are addressed by it."),
            "vat_number": _("Leave it empty if your company is no VAT payer."),
            "iban": _("The account to which your invoices are to be paid."),
        }

    def clean_country(self) -> str:
        code: str = self.cleaned_data["country"].upper()
        if not countries.is_country(code):
            raise ValidationError(_("No country has this code. Enter one such as SK or CZ."))
        return code
