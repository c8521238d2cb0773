"""The admin pages for participants and users."""

import allauth.account.admin  # noqa: F401 - registers what is unregistered below
from allauth.account.models import EmailAddress
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from import_export.admin import ImportExportModelAdmin

from participants.admin.authenticators import AuthenticatorInline
from participants.admin.permissions import TranslatedPermissions
from participants.models import Membership, Participant, User
from participants.resources import ParticipantResource
from participants.roles import MarketRole


class MembershipInline(admin.TabularInline[Membership, User]):
    model = Membership
    autocomplete_fields = ("user", "participant")
    extra = 0


@admin.register(Participant)
class ParticipantAdmin(ImportExportModelAdmin):
    resource_classes = [ParticipantResource]
    list_display = ("name", "eic", "roles", "is_active")
    list_filter = ("is_active", "is_distribution_operator", "is_supplier")
    search_fields = ("name", "eic")
    fieldsets = (
        (None, {"fields": ("eic", "name", "is_active")}),
        (_("Market roles"), {"fields": MarketRole.values}),
    )
    inlines = (MembershipInline,)

    def get_readonly_fields(self, request: HttpRequest, obj: Participant | None = None) -> tuple[str, ...]:
        # Stored messages name their parties by EIC.
        return ("eic",) if obj else ()

    @admin.display(description=_("Market roles"))
    def roles(self, participant: Participant) -> str:
        return ", ".join(str(role.label) for role in participant.market_roles)


@admin.register(User)
class UserAdmin(TranslatedPermissions, auth_admin.UserAdmin[User]):
    inlines = (MembershipInline, AuthenticatorInline)
    # Roles in the portal come from memberships. Django's permissions only matter for a limited administrator.
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        (_("Permissions"), {"fields": ("is_active", "is_staff", "is_superuser")}),
        (
            _("Details"),
            {"fields": ("groups", "user_permissions", "last_login", "date_joined"), "classes": ["collapse"]},
        ),
    )
    # Otherwise each login of the user would make the open form stale.
    readonly_fields = ("last_login",)
    filter_horizontal = ()


# Users sign in by name, so django-allauth's list of addresses has no use here.
admin.site.unregister(EmailAddress)
