from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class ParticipantsConfig(AppConfig):
    name = "participants"
    verbose_name = _("Participants and users")

    def ready(self) -> None:
        from participants import signals

        signals.connect()
        post_migrate.connect(_guard_audit_log, sender=self)


def _guard_audit_log(using: str, **_signal: Any) -> None:
    from participants.models.audit import make_append_only

    make_append_only(connections[using])
