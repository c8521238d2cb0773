from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BillingConfig(AppConfig):
    name = "billing"
    verbose_name = _("Billing")

    def ready(self) -> None:
        from billing.services import month_states
        from consumers.changes import points_changed

        points_changed.connect(month_states.note_changed_points)
