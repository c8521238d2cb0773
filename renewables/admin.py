"""Billing details, plants and contracts, as OKTE keeps them."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _
from import_export.admin import ImportExportModelAdmin

from pages.forms import DayField
from renewables.models import Company, Contract, Plant
from renewables.resources import CompanyResource, ContractResource, PlantResource


@admin.register(Company)
class CompanyAdmin(ImportExportModelAdmin):
    resource_classes = [CompanyResource]
    list_display = ("participant", "city", "company_number", "vat_number", "iban")
    list_select_related = ("participant",)
    search_fields = ("participant__name", "participant__eic", "company_number")
    ordering = ("participant__name",)
    autocomplete_fields = ("participant",)


@admin.register(Plant)
class PlantAdmin(ImportExportModelAdmin):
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
