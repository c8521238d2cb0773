"""The admin pages in which OKTE's staff look messages up."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from messages_app.models import Attempt, Message, Validity
from pages import formats
from pages.admin import IndexedValuesFilter, LargeTableAdmin, ReadOnlyAdmin


class _AttemptInline(admin.TabularInline[Attempt, Message]):
    model = Attempt
    verbose_name_plural = _("Timeline")
    fields = readonly_fields = ("step",)
    ordering = ("pk",)

    @admin.display(description=_("Attempt"))
    def step(self, attempt: Attempt) -> str:
        reason = formats.text(attempt.reason) if attempt.reason else ""
        return f"{formats.moment(attempt.attempted_at)}, {attempt.get_way_display()}. {reason}"


class _ValidityFilter(admin.SimpleListFilter):
    title = _("validity")
    parameter_name = "standing__exact"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        return Validity.choices

    def queryset(self, request: Any, queryset: QuerySet[Message]) -> QuerySet[Message]:
        chosen = self.value() or ""
        return queryset.filter(Validity(chosen).condition) if chosen in Validity.values else queryset


@admin.register(Message)
class MessageAdmin(ReadOnlyAdmin, LargeTableAdmin):
    list_display = (
        "access_ref",
        "transaction",
        "point_eic",
        "sender",
        "recipient_eic",
        "accepted_at",
        "state",
        "validity",
    )
    list_filter = ("delivery__state", _ValidityFilter, ("transaction", IndexedValuesFilter), "channel")
    list_select_related = ("sender", "delivery")
    search_fields = ("=access_ref", "=document_number", "=point_eic", "=recipient_eic")
    fields = ("document_number", *list_display, "days", "net_amount", "currency", "channel", "accepted_by")
    inlines = (_AttemptInline,)

    def matching(self, word: str) -> Q:
        by_number = Q(access_ref__iexact=word) | (
            Message.id_ending_with(word) & Q(document_number__iexact=word)
        )
        return by_number | Q(point_eic=word.upper()) | Q(recipient_eic=word.upper())

    @admin.display(description=_("State"))
    def state(self, message: Message) -> str:
        return message.delivery.get_state_display()

    @admin.display(description=_("Validity"), ordering="standing")
    def validity(self, message: Message) -> str:
        return str(message.validity.label)

    @admin.display(description=_("Period"))
    def days(self, message: Message) -> str:
        return formats.period(message.period)
