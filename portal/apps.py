from django.apps import AppConfig

# Makes it the application that every task is sent through.
import portal.celery  # noqa: F401


class PortalConfig(AppConfig):
    name = "portal"
