"""The forms with which OKTE sets a partner's channel and endpoints."""

import ssl
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core import encryption
from gateway.models import Endpoint
from messages_app.models import Way
from pages.stale import RefusesStale
from participants.models import ServiceAccount


class WayForm(RefusesStale, forms.Form):
    way = forms.ChoiceField(label=_("Channel"), choices=Way.choices)
    with_backlog = forms.BooleanField(required=False)

    def __init__(self, *args: Any, endpoints: dict[str, Endpoint], backlog: int, **options: Any) -> None:
        super().__init__(*args, **options)
        self._endpoints = endpoints
        self.fields["with_backlog"].label = _("Also pass on the new messages in the inbox (%(count)s)") % {
            "count": backlog
        }

    def clean_way(self) -> Way:
        way = Way(self.cleaned_data["way"])
        if way in (Way.PUSH, Way.MAIL) and way not in self._endpoints:
            raise ValidationError(_("Set this channel's address first."))
        return way


class _AccountField(forms.ModelChoiceField[ServiceAccount]):
    def to_python(self, value: Any) -> ServiceAccount | None:
        try:
            return super().to_python(value)
        except OverflowError:  # Django does not catch SQLite's overflow where the key is a relation.
            raise ValidationError(self.error_messages["invalid_choice"], "invalid_choice") from None


class EndpointForm(RefusesStale, forms.ModelForm[Endpoint]):
    password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        max_length=200,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text=_("Leave it empty to keep the one that is stored."),
    )
    field_order = ("mail_address", "account", "url", "username", "password", "authority")

    class Meta:
        model = Endpoint
        fields = ("mail_address", "account", "url", "username", "authority")
        field_classes = {"account": _AccountField}
        widgets = {"authority": forms.Textarea(attrs={"rows": 5, "class": "code"})}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        url, self._is_mail = self.fields["url"], self.instance.purpose == Endpoint.Purpose.MAIL
        if self._is_mail:
            accounts: Any = self.fields["account"]
            accounts.queryset = ServiceAccount.objects.filter(
                user__memberships__participant=self.instance.participant
            ).distinct()
            accounts.required = self.fields["mail_address"].required = True
            url.label = _("The supplier's own SMTP gateway")
            url.help_text = _("If it has one: smtp://host:587 for STARTTLS, or smtps://host:465.")
        else:
            del self.fields["account"], self.fields["mail_address"]
            url.required, url.help_text = True, "https://…"

    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        schemes = ("smtp", "smtps") if self._is_mail else ("https",)
        try:
            parts = urlsplit(url)
            is_usable = (
                parts.scheme in schemes and bool((parts.hostname or "").encode("idna")) and parts.port != 0
            )
        except ValueError:
            is_usable = False
        if url and not (
            is_usable and url.isascii() and url.isprintable() and " " not in url and "@" not in parts.netloc
        ):
            message = _("Write an address that starts with %(start)s and has no name or password in it.")
            raise ValidationError(message, params={"start": " / ".join(f"{each}://" for each in schemes)})
        return url

    def clean_authority(self) -> str:
        pem: str = self.cleaned_data["authority"]
        try:
            if pem:
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
        except (ssl.SSLError, TypeError, ValueError):
            raise ValidationError(
                _("Paste the certificate from BEGIN CERTIFICATE to END CERTIFICATE.")
            ) from None
        return pem

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if not name.isprintable():
            raise ValidationError(_("The name has a character that cannot be sent."))
        return name

    def clean_password(self) -> None:
        password = self.cleaned_data["password"]
        if not password.isprintable() or (self._is_mail and not password.isascii()):
            raise ValidationError(_("The password has a character that cannot be sent."))
        if password:
            self.instance.sealed_password = encryption.encrypt(password)
