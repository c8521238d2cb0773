"""The routes for accounts, users, billing details and the audit log.

Only the parts of django-allauth that the portal offers are routed: there is no sign-up.
"""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.totp import views as totp
from django.urls import include, path
from django.views.generic import RedirectView

from participants.access import public, signed_in
from participants.views import audit_log, billing_details, colleagues, profile

_accounts = [
    path("login/", public(account.login), name="account_login"),
    path("logout/", public(account.logout), name="account_logout"),
    path("inactive/", public(account.account_inactive), name="account_inactive"),
    path("password/", signed_in(account.password_change), name="account_change_password"),
    path("password/set/", signed_in(account.password_set), name="account_set_password"),
    path("confirm/", signed_in(account.reauthenticate), name="account_reauthenticate"),
    path("totp/", signed_in(RedirectView.as_view(pattern_name="profile")), name="mfa_index"),
    path("totp/login/", public(mfa.authenticate), name="mfa_authenticate"),
    path("totp/confirm/", signed_in(mfa.reauthenticate), name="mfa_reauthenticate"),
    path("totp/on/", signed_in(totp.activate_totp), name="mfa_activate_totp"),
    path("totp/off/", signed_in(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("profile/", profile.profile, name="profile"),
    path("role/", profile.switch_role, name="switch_role"),
]

_colleagues = [
    path("", colleagues.index, name="index"),
    path("new/", colleagues.add, {"is_system": False}, name="new_person"),
    path("new-system/", colleagues.add, {"is_system": True}, name="new_system"),
    path("<int:pk>/", colleagues.detail, name="detail"),
    path("<int:pk>/password/", colleagues.renew_password, name="password"),
    path("<int:pk>/totp/remove/", colleagues.remove_totp, name="remove_totp"),
    path(
        "<int:pk>/certificates/<int:certificate>/remove/",
        colleagues.remove_certificate,
        name="remove_certificate",
    ),
]

urlpatterns = [
    path("accounts/", include(_accounts)),
    path("users/", include((_colleagues, "colleagues"))),
    path("billing-details/", billing_details.show, name="billing_details"),
    path("billing-details/edit/", billing_details.edit, name="edit_billing_details"),
    path("audit/", audit_log.audit_log, name="audit_log"),
]
