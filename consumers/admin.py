"""Metering points and their suppliers, as OKTE keeps them."""

from django.contrib import admin
from import_export.admin import ImportExportModelAdmin

from consumers.models import MeteringPoint, Supply
from consumers.resources import MeteringPointResource, SupplyResource


class SupplyInline(admin.TabularInline[Supply, MeteringPoint]):
    """Shown here and edited one at a time, since rows of one formset are not checked against each other."""

    model = Supply
    ordering = ("start_date",)
    readonly_fields = ("supplier", "start_date", "end_date")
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
