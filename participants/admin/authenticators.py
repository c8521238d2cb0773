"""The admin of users' authenticator apps. Only its user can add one; deleting it turns the codes off."""

import allauth.mfa.admin
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from pages import formats
from participants.models import User


class AuthenticatorInline(admin.TabularInline[Authenticator, User]):
    model = Authenticator
    verbose_name = verbose_name_plural = _("Authenticator app")
    fields = readonly_fields = ("added",)
    max_num = 0

    @admin.display(description=_("Added"))
    def added(self, authenticator: Authenticator) -> str:
        return formats.moment(authenticator.created_at)


admin.site.unregister(Authenticator)


@admin.register(Authenticator)
class AuthenticatorAdmin(allauth.mfa.admin.AuthenticatorAdmin):
    """django-allauth's admin of authenticators, hidden from the menu.

    Its names cannot be translated, and the user's page does the same job.
    """

    def has_module_permission(self, request: HttpRequest) -> bool:
        return False
