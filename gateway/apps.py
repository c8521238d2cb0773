from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class GatewayConfig(AppConfig):
    name = "gateway"
    verbose_name = _("Gateway")

    def ready(self) -> None:
        from participants.audit import Action
        from participants.signals import watch

        watch(
            self.get_model("Endpoint"),
            ("url", "username", "sealed_password", "authority", "mail_address", "account_id"),
            seen_by=lambda endpoint: [endpoint.participant_id],
            action=Action.GATEWAY,
        )
