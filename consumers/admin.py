"""The admin pages in which OKTE's staff keep the registry."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.db.models import Q, QuerySet, Subquery
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from consumers.changes import announce
from consumers.models import Assignment, BalanceGroup, Consumer, ConsumerRecord, MeteringPoint, Supply
from consumers.resources import MeteringPointResource, SupplyResource
from consumers.selectors import point_named
from consumers.selectors.references import kinds_of_records
from consumers.services.assignment_periods import refit_points
from core.search import searchable
from pages import formats
from pages.admin import LargeTableAdmin, ReadOnlyAdmin
from participants.models import Participant
from spreadsheets.exports.admin_tables import ImportExportAdmin
from tsvd import eic


class _SupplierFilter(admin.RelatedFieldListFilter):
    def field_choices(self, *_arguments: Any, **_options: Any) -> list[Any]:
        return list(Participant.objects.filter(is_supplier=True).values_list("pk", "name"))


class _ShowsSupplier:
    @admin.display(description=gettext_lazy("supplier"), ordering="supplier")
    def supplier_name(self, row: Supply | Assignment) -> str:
        return row.supplier.name


class SupplyInline(admin.TabularInline[Supply, MeteringPoint]):
    """A read-only list of a point's supplies.

    They are edited one at a time, since rows of one formset are not checked against each other.
    """

    model = Supply
    ordering = ("start_date",)
    readonly_fields = ("supplier", "balance_group", "start_date", "end_date")
    show_change_link = True
    max_num = 0
    can_delete = False


class _MeteringPointForm(forms.ModelForm[MeteringPoint]):
    def clean_eic(self) -> str:
        stored, typed = self.instance.eic, str(self.cleaned_data["eic"])
        if self.instance.pk and typed != stored and (kinds := kinds_of_records([stored]).get(stored)):
            text = _(
                "The OOM must stay %(eic)s, because records name it by this EIC: %(kinds)s. "
                "Add a new OOM and end this one's supply instead."
            )
            raise forms.ValidationError(text % {"eic": stored, "kinds": ", ".join(kinds)})
        return typed


@admin.register(MeteringPoint)
class MeteringPointAdmin(LargeTableAdmin, ImportExportAdmin):
    form = _MeteringPointForm
    resource_classes = [MeteringPointResource]
    list_display = ("eic", "name", "operator")
    list_filter = ("operator", "billing_cycle", "is_unmetered", "has_individual_contract")
    list_select_related = ("operator",)
    search_fields = ("eic", "name")
    ordering = ("eic",)
    autocomplete_fields = ("operator",)
    inlines = (SupplyInline,)

    def matching(self, word: str) -> Q:
        return point_named(word)

    def save_model(self, request: HttpRequest, obj: MeteringPoint, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        announce([obj.pk])

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> tuple[Any, Any, set[str], list[str]]:
        """Refuse to delete a point that has records.

        No foreign key protects those that name it by its EIC.
        """
        if found := kinds_of_records([point.eic for point in objs]):
            return [], {}, set(), [f"{code}: {', '.join(kinds)}" for code, kinds in sorted(found.items())]
        return super().get_deleted_objects(objs, request)


@admin.register(Supply)
class SupplyAdmin(_ShowsSupplier, LargeTableAdmin, ImportExportAdmin):
    resource_classes = [SupplyResource]
    list_display = ("point", "start_date", "end_date", "supplier_name")
    list_filter = (("supplier", _SupplierFilter),)
    list_select_related = ("point", "supplier")
    search_fields = ("point__eic",)
    ordering = ("point__eic", "start_date")
    autocomplete_fields = ("point", "supplier")

    def matching(self, word: str) -> Q:
        return Q(point__eic=word.upper()) if len(word) == eic.LENGTH else Q(point__eic__contains=word.upper())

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
        announce(point_ids)
        if withdrawn := refit_points(point_ids, now=timezone.now()).withdrawn:
            text = _("Assignments withdrawn, as their supplier no longer supplies on their date: %(count)s.")
            messages.warning(request, text % {"count": len(withdrawn)})


@admin.register(BalanceGroup)
class BalanceGroupAdmin(admin.ModelAdmin[BalanceGroup]):
    list_display = ("eic", "responsible")
    search_fields = ("eic", "responsible__name")


@admin.register(Consumer)
class ConsumerAdmin(ReadOnlyAdmin, LargeTableAdmin):
    list_display = ("eic", "number", "created_at")
    search_fields = ("=eic", "=number", "records__name")

    def matching(self, word: str) -> Q:
        coded = Consumer.unscoped.filter(Q(eic=word.upper()) | Q(number=word.upper()))
        named = ConsumerRecord.unscoped.filter(search_name__contains=searchable(word))
        return Q(pk__in=coded.values("pk").union(named.values("consumer"), all=True))


@admin.register(Assignment)
class AssignmentAdmin(_ShowsSupplier, ReadOnlyAdmin, LargeTableAdmin):
    list_display = (
        "point",
        "start_date",
        "end_date",
        "consumer",
        "supplier_name",
        "category_in_words",
        "announced_at",
        "is_late",
    )
    exclude = ("category",)
    readonly_fields = ("category_in_words",)
    list_filter = ("is_late", ("supplier", _SupplierFilter))
    list_select_related = ("point", "consumer", "supplier")
    search_fields = ("=point__eic", "=consumer__eic")

    def matching(self, word: str) -> Q:
        point, consumer = (
            Subquery(model.unscoped.filter(eic=word.upper()).values("pk"))
            for model in (MeteringPoint, Consumer)
        )
        return Q(point=point) | Q(consumer=consumer)

    @admin.display(description=gettext_lazy("category"), ordering="category")
    def category_in_words(self, assignment: Assignment) -> str:
        return formats.text(assignment.category_name)
