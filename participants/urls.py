"""Only the parts of django-allauth that the portal offers are routed: there is no sign-up."""

from allauth.account import views as account
from django.urls import path

from participants import views
from participants.access import public, signed_in

urlpatterns = [
    path("login/", public(account.login), name="account_login"),
    path("logout/", public(account.logout), name="account_logout"),
    path("inactive/", public(account.account_inactive), name="account_inactive"),
    path("password/", signed_in(account.password_change), name="account_change_password"),
    path("password/set/", signed_in(account.password_set), name="account_set_password"),
    path("profile/", views.profile, name="profile"),
    path("role/", views.switch_role, name="switch_role"),
]
