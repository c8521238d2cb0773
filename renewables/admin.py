"""Billing details, plants and contracts, as OKTE keeps them."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from import_export.admin import ImportExportModelAdmin

from pages.forms import DayField
from renewables.models import Company, Contract, FormerOwner, Plant
from renewables.resources import CompanyResource, ContractResource, PlantResource

# Puts the word into our catalogue, which goes before django-import-export's and its Slovak for “deleted”.
_("Delete")


@admin.register(Company)
class CompanyAdmin(ImportExportModelAdmin):
    resource_classes = [CompanyResource]
    list_display = ("participant", "city", "company_number", "vat_number", "iban")
    list_select_related = ("participant",)
    search_fields = ("participant__name", "participant__eic", "company_number")
    ordering = ("participant__name",)
    autocomplete_fields = ("participant",)


class PlantForm(forms.ModelForm[Plant]):
    start_date = DayField(
        label=_("With this producer from"),
        required=False,
        help_text=_("Its first day in operation. After a sale, change this together with the producer."),
    )
    end_date = DayField(label=_("First day out of operation"), required=False)


class FormerOwners(admin.TabularInline[FormerOwner, Plant]):
    """A change of the plant's producer adds them."""

    model = FormerOwner
    fields = readonly_fields = ("producer", "start_date")
    max_num = 0


@admin.register(Plant)
class PlantAdmin(ImportExportModelAdmin):
    form = PlantForm
    inlines = [FormerOwners]
    resource_classes = [PlantResource]
    list_display = ("eic", "name", "producer", "power_kw")
    list_select_related = ("producer",)
    search_fields = ("eic", "name", "producer__name")
    ordering = ("eic",)
    autocomplete_fields = ("producer",)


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
class ContractAdmin(ImportExportModelAdmin):
    form = ContractForm
    resource_classes = [ContractResource]
    list_display = ("number", "producer", "buyer", "start_date", "end_date", "billing", "vat_rate")
    list_filter = ("billing", "is_vat_payer")
    list_select_related = ("producer", "buyer")
    search_fields = ("number", "producer__name", "buyer__name", "variable_symbol")
    ordering = ("number",)
    autocomplete_fields = ("producer", "buyer", "plants")

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """An overlap only warns, since a renewal is entered in two steps."""
        super().save_related(request, form, formsets, change)
        if rivals := ", ".join(map(str, form.instance.rivals())):
            text = _("%(contracts)s holds for the same plants on some of these days. End one of the two.")
            self.message_user(request, text % {"contracts": rivals}, messages.WARNING)
