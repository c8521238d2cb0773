"""Import and export of parties, plants and contracts in the admin."""

from decimal import Decimal
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from import_export import fields, widgets

import tsvd
from consumers.resources import DayWidget
from pages import formats
from participants.models import Participant
from participants.resources import ByEicWidget, EicWidget, StrictBooleanWidget, ValidatedResource
from renewables.models import Company, Contract, Plant
from spreadsheets.cells import shown
from spreadsheets.columns import PercentColumn

_RATE = PercentColumn(
    name="vat_rate", header="vat_rate", label=tsvd.Text(en="", sk=""), help=tsvd.Text(en="", sk="")
)


class _TextWidget(widgets.CharWidget):
    """Reads a cell as text, since a spreadsheet may hold a symbol or an IČO as a number."""

    def clean(self, value: Any, row: Any = None, **options: Any) -> str:
        return shown(value)


class _RateWidget(widgets.DecimalWidget):
    def clean(self, value: Any, row: Any = None, **options: Any) -> Decimal | None:
        try:
            rate: Decimal | None = _RATE.parse(value, tsvd.Place())
        except tsvd.InvalidInputError as error:
            raise ValueError(formats.text(error.findings[0].text)) from error
        return rate


class _PlantsWidget(widgets.ManyToManyWidget):
    """Reads a contract's plants by EIC, and refuses any that the producer has never owned.

    The library's widget drops unknown ones, and a contract with no plants would cover all of them.
    """

    def __init__(self) -> None:
        super().__init__(Plant, field="eic")

    def clean(self, value: Any, row: Any = None, **options: Any) -> list[Plant]:
        eics = set(shown(value).upper().replace(",", " ").replace(";", " ").split())
        producer = EicWidget().clean(row.get("producer"))
        owned = Q(producer__eic=producer) | Q(former_owners__producer__eic=producer)
        plants = list(Plant.unscoped.filter(owned, eic__in=eics).distinct())
        if unknown := eics - {plant.eic for plant in plants}:
            raise ValueError(
                _("The producer has no such plants: %(eics)s") % {"eics": ", ".join(sorted(unknown))}
            )
        return plants


class _Resource(ValidatedResource):
    WIDGETS_MAP = {
        **ValidatedResource.WIDGETS_MAP,
        "CharField": _TextWidget,
        "BooleanField": StrictBooleanWidget,
    }

    def get_queryset(self) -> Any:
        return self._meta.model.unscoped.select_related()


class CompanyResource(_Resource):
    participant = fields.Field(attribute="participant", widget=ByEicWidget(Participant))

    class Meta:
        model = Company
        exclude = ("id",)
        import_id_fields = ("participant",)


class PlantResource(_Resource):
    eic = fields.Field(attribute="eic", widget=EicWidget())
    producer = fields.Field(attribute="producer", widget=ByEicWidget(Participant))
    start_date = fields.Field(attribute="start_date", widget=DayWidget())
    end_date = fields.Field(attribute="end_date", widget=DayWidget())

    class Meta:
        model = Plant
        fields = ("eic", "name", "producer", "power_kw", "start_date", "end_date")
        import_id_fields = ("eic",)


class ContractResource(_Resource):
    producer = fields.Field(attribute="producer", widget=ByEicWidget(Participant))
    buyer = fields.Field(attribute="buyer", widget=ByEicWidget(Participant))
    plants = fields.Field(attribute="plants", widget=_PlantsWidget())
    start_date = fields.Field(attribute="start_date", widget=DayWidget())
    end_date = fields.Field(attribute="end_date", widget=DayWidget())
    vat_rate = fields.Field(attribute="vat_rate", widget=_RateWidget(coerce_to_string=False))

    class Meta:
        model = Contract
        fields = (
            *("number", "producer", "buyer", "plants", "start_date", "end_date", "variable_symbol"),
            *("constant_symbol", "iban", "bic", "billing", "is_vat_payer", "vat_rate"),
        )
        import_id_fields = ("number",)
