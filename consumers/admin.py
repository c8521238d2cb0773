"""The registry, as OKTE keeps them."""

from collections.abc import Collection
from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from import_export.admin import ImportExportModelAdmin

from consumers.models import Assignment, BalanceGroup, Consumer, MeteringPoint, Supply
from consumers.resources import MeteringPointResource, SupplyResource
from consumers.services.spans import refit_points
from pages.admin import ReadOnlyAdmin


class SupplyInline(admin.TabularInline[Supply, MeteringPoint]):
    """Shown here and edited one at a time, since rows of one formset are not checked against each other."""

    model = Supply
    ordering = ("start_date",)
    readonly_fields = ("supplier", "balance_group", "start_date", "end_date")
    show_change_link = True
    max_num = 0
    can_delete = False


@admin.register(MeteringPoint)
class MeteringPointAdmin(ImportExportModelAdmin):
    resource_classes = [MeteringPointResource]
    list_display = ("eic", "name", "operator")
    list_filter = ("operator", "billing_cycle", "is_unmetered")
    list_select_related = ("operator",)
    search_fields = ("eic", "name")
    ordering = ("eic",)
    autocomplete_fields = ("operator",)
    inlines = (SupplyInline,)


@admin.register(Supply)
class SupplyAdmin(ImportExportModelAdmin):
    resource_classes = [SupplyResource]
    list_display = ("point", "supplier", "start_date", "end_date")
    list_filter = ("supplier",)
    list_select_related = ("point", "supplier")
    search_fields = ("point__eic",)
    ordering = ("point__eic", "start_date")
    autocomplete_fields = ("point", "supplier")

    def save_model(self, request: HttpRequest, obj: Supply, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        self._refit(request, {obj.point_id, form.initial["point"]} if change else {obj.point_id})

    def delete_model(self, request: HttpRequest, obj: Supply) -> None:
        super().delete_model(request, obj)
        self._refit(request, {obj.point_id})

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Supply]) -> None:
        point_ids = set(queryset.values_list("point", flat=True))
        super().delete_queryset(request, queryset)
        self._refit(request, point_ids)

    def _refit(self, request: HttpRequest, point_ids: Collection[int]) -> None:
        if withdrawn := refit_points(point_ids, now=timezone.now()).withdrawn:
            text = _("Assignments withdrawn, as their supplier no longer supplies on their date: %(count)s.")
            messages.warning(request, text % {"count": len(withdrawn)})


@admin.register(BalanceGroup)
class BalanceGroupAdmin(admin.ModelAdmin[BalanceGroup]):
    list_display = ("eic", "responsible")
    search_fields = ("eic", "responsible__name")


@admin.register(Consumer)
class ConsumerAdmin(ReadOnlyAdmin):
    list_display = ("eic", "number", "created_at")
    search_fields = ("=eic", "=number", "records__name")


@admin.register(Assignment)
class AssignmentAdmin(ReadOnlyAdmin):
    list_display = (
        "point",
        "start_date",
        "end_date",
        "category",
        "consumer",
        "supplier",
        "announced_at",
        "is_late",
    )
    list_filter = ("is_late", "supplier")
    list_select_related = ("point", "consumer", "supplier")
    search_fields = ("=point__eic", "=consumer__eic")
