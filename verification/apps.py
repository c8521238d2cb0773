from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class VerificationConfig(AppConfig):
    name = "verification"
    verbose_name = _("Invoice check")

    def ready(self) -> None:
        from complaints.services.filing import invoices_disputed
        from consumers.changes import points_changed
        from messages_app.services.delivery import delivered
        from tariffs.services.prices import prices_changed
        from verification.checking import due, worker
        from verification.services import disputing

        delivered.connect(worker.on_delivery)
        invoices_disputed.connect(disputing.on_invoices_disputed)
        points_changed.connect(due.on_points_changed)
        prices_changed.connect(due.on_prices_changed)
