from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class RenewablesConfig(AppConfig):
    name = "renewables"
    verbose_name = _("Renewables")

    def ready(self) -> None:
        from participants.signals import watch_billing_details
        from renewables.models import Company

        watch_billing_details(Company)
        post_migrate.connect(_guard_statements, sender=self)


def _guard_statements(using: str, **signal: Any) -> None:
    from core.append_only import make_append_only
    from renewables.models import Statement

    make_append_only(connections[using], Statement, name="statement", what="The table of statements")
