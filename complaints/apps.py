from django.apps import AppConfig


class ComplaintsConfig(AppConfig):
    name = "complaints"

    def ready(self) -> None:
        from complaints.services import arrivals
        from messages_app.services.delivery import delivered

        delivered.connect(arrivals.on_delivery)
