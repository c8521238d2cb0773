from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from messages_app.models import Message
from pages import formats
from pages.admin import ReadOnlyAdmin


@admin.register(Message)
class MessageAdmin(ReadOnlyAdmin):
    list_display = (
        "access_ref",
        "transaction",
        "point_eic",
        "sender",
        "recipient_eic",
        "accepted_at",
        "state",
        "standing",
    )
    list_filter = ("delivery__state", "standing", "transaction", "channel")
    list_select_related = ("sender", "delivery")
    search_fields = ("=access_ref", "=document_number", "=point_eic", "=recipient_eic")
    fields = ("document_number", *list_display, "days", "net_amount", "currency", "channel", "accepted_by")

    @admin.display(description=_("State"))
    def state(self, message: Message) -> str:
        return message.delivery.get_state_display()

    @admin.display(description=_("Period"))
    def days(self, message: Message) -> str:
        return formats.period(message.period)
