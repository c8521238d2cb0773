"""Puts the portal's admin site in the place of Django's."""

from django.contrib.admin.apps import AdminConfig


class PortalAdminConfig(AdminConfig):
    default_site = "pages.admin_site.PortalAdminSite"
