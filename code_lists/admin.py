"""Admin pages on which OKTE keeps the code lists and which operator uses each."""

from datetime import date

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from code_lists.forms import CodeForm
from code_lists.models import Code, CodeList, ListUse
from code_lists.resources import CodeResource
from spreadsheets.exports.admin_tables import ImportExportAdmin


@admin.register(CodeList)
class CodeListAdmin(admin.ModelAdmin[CodeList]):
    list_display = ("name", "is_regional", "its_codes")
    search_fields = ("name",)
    ordering = ("name",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[CodeList]:
        return super().get_queryset(request).annotate(code_count=Count("codes"))

    @admin.display(description=_("Number of codes"))
    def its_codes(self, code_list: CodeList) -> str:
        url = f"{reverse('admin:code_lists_code_changelist')}?code_list__id__exact={code_list.pk}"
        return format_html('<a href="{}">{}</a>', url, vars(code_list)["code_count"])


@admin.register(Code)
class CodeAdmin(ImportExportAdmin):
    resource_classes = [CodeResource]
    form = CodeForm
    list_display = ("__str__", "code_list", "kind", "description_sk", "start_date", "valid_to")
    list_filter = ("code_list", "kind")
    list_select_related = ("code_list",)
    search_fields = ("item", "sub_item", "description_sk", "description_en")
    ordering = ("code_list", "kind", "item", "sub_item", "start_date")

    @admin.display(description=_("Valid to"), ordering="end_date")
    def valid_to(self, code: Code) -> date | None:
        return code.last_date


@admin.register(ListUse)
class ListUseAdmin(admin.ModelAdmin[ListUse]):
    list_display = ("operator", "code_list", "is_own")
    list_filter = ("code_list", "is_own")
    list_select_related = ("operator", "code_list")
    search_fields = ("operator__name", "operator__eic")
    autocomplete_fields = ("operator",)
