"""The audit log."""

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from core import append_only
from core.indexes import TrigramIndex
from participants.models.market import Participant


class AuditEntry(models.Model):
    """One event in the audit log.

    The database refuses to change or delete one. Users are named as text, so entries outlive them.
    """

    class Action(models.TextChoices):
        LOGIN = "login", _("Signed in")
        LOGOUT = "logout", _("Signed out")
        REFUSAL = "refusal", _("Access refused")
        SEND = "send", _("Sent data")
        READ = "read", _("Read")
        DOWNLOAD = "download", _("Downloaded")
        RIGHTS = "rights", _("Changed rights")
        GATEWAY = "gateway", _("Managed the gateway")
        CHANGE = "change", _("Changed billing data")

    recorded_at = models.DateTimeField(_("time"))
    action = models.CharField(_("action"), max_length=10, choices=Action)
    username = models.CharField(_("user"), max_length=150, blank=True)
    # Whose administrators may see the entry.
    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    address = models.GenericIPAddressField(_("IP address"), null=True, blank=True)
    subject = models.TextField(_("subject"), blank=True)

    class Meta:
        verbose_name = _("audit entry")
        default_permissions = ()
        indexes = [
            models.Index(fields=["participant", "-id"], name="audit_of_participant"),
            models.Index(Upper("username"), name="audit_of_user"),
            models.Index(fields=["recorded_at"], name="audit_by_time"),
            TrigramIndex(fields=["subject"], keys={"subject": "upper(subject)"}, name="audit_by_subject"),
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.subject}"


def make_append_only(connection: BaseDatabaseWrapper) -> None:
    append_only.make_append_only(connection, AuditEntry, name="audit", what="The audit log")
