"""The registry, as OKTE keeps them."""

from django.contrib import admin
from import_export.admin import ImportExportModelAdmin

from consumers.models import Assignment, BalanceGroup, Consumer, MeteringPoint, Supply
from consumers.resources import MeteringPointResource, SupplyResource
from pages.admin import ReadOnlyAdmin


class SupplyInline(admin.TabularInline[Supply, MeteringPoint]):
    """Shown here and edited one at a time, since rows of one formset are not checked against each other."""

    model = Supply
    ordering = ("start_date",)
    readonly_fields = ("supplier", "balance_group", "start_date", "end_date")
    show_change_link = True
    max_num = 0


@admin.register(MeteringPoint)
class MeteringPointAdmin(ImportExportModelAdmin):
    resource_classes = [MeteringPointResource]
    list_display = ("eic", "name", "operator")
    list_filter = ("operator",)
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


@admin.register(BalanceGroup)
class BalanceGroupAdmin(admin.ModelAdmin[BalanceGroup]):
    list_display = ("eic", "responsible")
    search_fields = ("eic", "responsible__name")


@admin.register(Consumer)
class ConsumerAdmin(ReadOnlyAdmin):
    list_display = ("eic", "number", "name", "created_at")
    search_fields = ("=eic", "=number", "name")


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
