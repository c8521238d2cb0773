from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BillingConfig(AppConfig):
    name = "billing"
    verbose_name = _("Billing")

    def ready(self) -> None:
        from billing.services import changed_points
        from consumers.changes import points_changed

        points_changed.connect(changed_points.mark_outdated)
