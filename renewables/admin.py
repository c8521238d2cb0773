"""The admin pages in which OKTE's staff keep billing details, plants and contracts."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from pages.forms import DayField
from renewables.models import Company, Contract, FormerOwner, Plant, Stream
from renewables.resources import CompanyResource, ContractResource, PlantResource
from spreadsheets.exports.admin_tables import ImportExportAdmin

# Puts the word into our catalogue, which goes before django-import-export's and its Slovak for “deleted”.
_("Delete")


@admin.register(Company)
class CompanyAdmin(ImportExportAdmin):
    resource_classes = [CompanyResource]
    list_display = ("participant", "city", "company_number", "vat_number", "iban")
    list_select_related = ("participant",)
    search_fields = ("participant__name", "participant__eic", "company_number")
    ordering = ("participant__name",)
    autocomplete_fields = ("participant",)

    def save_model(self, request: HttpRequest, obj: Company, *args: Any, **options: Any) -> None:
        super().save_model(request, obj, *args, **options)
        _warn_of_failed_checks(request, [obj])

    def add_success_message(self, result: Any, request: HttpRequest) -> None:
        super().add_success_message(result, request)
        imported = Company.unscoped.filter(pk__in=[row.object_id for row in result.rows])
        _warn_of_failed_checks(request, imported.select_related("participant"))


def _warn_of_failed_checks(request: HttpRequest, companies: Iterable[Company]) -> None:
    for company in companies:
        for text in company.warnings():
            messages.warning(request, text)


class PlantForm(forms.ModelForm[Plant]):
    start_date = DayField(
        label=_("With this producer from"),
        required=False,
        help_text=_("Its first day in operation. After a sale, change this together with the producer."),
    )
    end_date = DayField(label=_("First day out of operation"), required=False)
    undoes_sale = forms.BooleanField(
        label=_("Undo the last sale"),
        required=False,
        help_text=_("For a sale entered by mistake. The last former producer gets all its days back."),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("undoes_sale") and (seller := self.instance.last_seller()):
            values |= {"producer": seller.producer, "start_date": seller.start_date}
        super().clean()
        return values


class FormerOwners(admin.TabularInline[FormerOwner, Plant]):
    """A read-only list of a plant's former producers. Changing the plant's producer adds one."""

    model = FormerOwner
    fields = readonly_fields = ("producer", "start_date")
    max_num = 0
    # Without one of them, its days would fall to the owner before it, or to nobody.
    can_delete = False


@admin.register(Plant)
class PlantAdmin(ImportExportAdmin):
    form = PlantForm
    inlines = [FormerOwners]
    resource_classes = [PlantResource]
    list_display = ("eic", "name", "producer", "power_kw")
    list_select_related = ("producer",)
    search_fields = ("eic", "name", "producer__name")
    ordering = ("eic",)
    autocomplete_fields = ("producer",)

    def get_fields(self, request: HttpRequest, obj: Plant | None = None) -> list[Any]:
        is_sold = obj is not None and obj.last_seller() is not None
        return [name for name in super().get_fields(request, obj) if is_sold or name != "undoes_sale"]

    def save_model(self, request: HttpRequest, obj: Plant, form: Any, change: bool) -> None:
        """Save the plant.

        If that undoes a sale, warn of statements published for the plant since the sale.
        """
        seller, before = obj.last_seller(), Plant.unscoped.filter(pk=obj.pk).first()
        super().save_model(request, obj, form, change)
        if not (seller and before) or obj.former_owners.filter(pk=seller.pk).exists():
            return
        lines = obj.line_set.filter(
            retired_by=None, contract__producer=before.producer, end_date__gt=before.start_date
        ).exclude(stream=Stream.DAILY)
        if numbers := sorted(set(lines.values_list("contract__number", flat=True))):
            text = _("Days since the sale were published under %(contracts)s. Load them again to move them.")
            self.message_user(request, text % {"contracts": ", ".join(numbers)}, messages.WARNING)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> tuple[Any, Any, Any, list[str]]:
        """Refuse to delete a contract's last plants. A contract without plants covers all the producer's."""
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        ids = [plant.pk for plant in objs]
        naming = Contract.unscoped.filter(plants__in=ids).distinct().order_by("number")
        text = _(
            "The contract %(contract)s would be left without plants, and so cover all the producer's. "
            "Give it another plant or delete it first."
        )
        emptied = [text % {"contract": each} for each in naming if not each.plants.exclude(pk__in=ids)]
        return deleted, counts, permissions, [*protected, *emptied]


class ContractForm(forms.ModelForm[Contract]):
    start_date = DayField(label=_("Valid from"))
    end_date = DayField(
        label=_("First day of invalidity"), required=False, help_text=_("Empty while it lasts.")
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        named = set(self.instance.plants.all()) if self.instance.pk else set()
        # A plant that has been sold since stays in its former owner's contract.
        added = set(values.get("plants") or ()) - named
        if foreign := sorted(plant.eic for plant in added if plant.producer != values.get("producer")):
            self.add_error(
                "plants", _("The producer has no such plants: %(eics)s") % {"eics": ", ".join(foreign)}
            )
        super().clean()
        return values


@admin.register(Contract)
class ContractAdmin(ImportExportAdmin):
    form = ContractForm
    resource_classes = [ContractResource]
    list_display = ("number", "producer", "buyer", "start_date", "end_date", "billing", "vat_rate")
    list_filter = ("billing", "is_vat_payer")
    list_select_related = ("producer", "buyer")
    search_fields = ("number", "producer__name", "buyer__name", "variable_symbol")
    ordering = ("number",)
    autocomplete_fields = ("producer", "buyer", "plants")

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """Save the contract's plants, and warn if it now covers all plants or overlaps another contract.

        An overlap is no error, since a renewal is entered in two steps.
        """
        had_plants = form.instance.plants.exists()
        super().save_related(request, form, formsets, change)
        if had_plants and not form.instance.plants.exists():
            text = _("The contract %(contract)s names no plant, so it now covers all the producer's plants.")
            self.message_user(request, text % {"contract": form.instance}, messages.WARNING)
        if rivals := ", ".join(map(str, form.instance.rivals())):
            text = _("%(contracts)s holds for the same plants on some of these days. End one of the two.")
            self.message_user(request, text % {"contracts": rivals}, messages.WARNING)
