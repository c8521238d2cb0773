"""Import and export of metering points in the admin."""

from typing import Any

from django.utils import timezone
from import_export import fields, widgets

from consumers.changes import announce
from consumers.models import BalanceGroup, MeteringPoint, Supply
from consumers.services.assignment_periods import refit_points
from participants.models import Participant
from participants.resources import ByEicWidget, EicWidget, StrictBooleanWidget, ValidatedResource

_BILLING = ("billing_cycle", "reading_month", "is_unmetered", "has_individual_contract")


class DayWidget(widgets.DateWidget):
    """Reads a date day first or as ISO, whatever the admin's language.

    Django's formats for English put the month first.
    """

    def __init__(self) -> None:
        super().__init__(coerce_to_string=False)
        self.formats = ("%d.%m.%Y", "%d. %m. %Y", "%Y-%m-%d")


class _RegistryResource(ValidatedResource):
    def get_queryset(self) -> Any:
        return self._meta.model.unscoped.select_related()

    def before_import(self, dataset: Any, **options: Any) -> None:
        super().before_import(dataset, **options)
        self._point_ids: set[int] = set()

    def after_save_instance(self, instance: MeteringPoint | Supply, row: Any, **options: Any) -> None:
        super().after_save_instance(instance, row, **options)
        self._point_ids.add(instance.point_id if isinstance(instance, Supply) else instance.pk)

    def after_import(self, dataset: Any, result: Any, **options: Any) -> None:
        super().after_import(dataset, result, **options)
        if not (result.has_errors() or result.has_validation_errors()):
            announce(self._point_ids)


class MeteringPointResource(_RegistryResource):
    WIDGETS_MAP = {**ValidatedResource.WIDGETS_MAP, "BooleanField": StrictBooleanWidget}

    eic = fields.Field(attribute="eic", widget=EicWidget())
    operator = fields.Field(attribute="operator", widget=ByEicWidget(Participant))

    class Meta:
        model = MeteringPoint
        fields = ("eic", "name", "operator", "system", "meaning", "kind", "metering_type", *_BILLING)
        import_id_fields = ("eic",)

    def import_field(self, field: Any, instance: MeteringPoint, row: Any, *args: Any, **options: Any) -> None:
        """Import a cell, but skip an empty billing cell: those fields have no empty value."""
        if field.attribute not in _BILLING or row.get(field.column_name) not in (None, ""):
            super().import_field(field, instance, row, *args, **options)


class SupplyResource(_RegistryResource):
    point = fields.Field(attribute="point", widget=ByEicWidget(MeteringPoint))
    supplier = fields.Field(attribute="supplier", widget=ByEicWidget(Participant))
    balance_group = fields.Field(attribute="balance_group", widget=ByEicWidget(BalanceGroup))
    start_date = fields.Field(attribute="start_date", widget=DayWidget())
    end_date = fields.Field(attribute="end_date", widget=DayWidget())

    class Meta:
        model = Supply
        fields = ("point", "supplier", "start_date", "end_date", "balance_group")
        import_id_fields = ("point", "start_date")

    def after_import(self, dataset: Any, result: Any, **options: Any) -> None:
        """Fit the assignments to the imported supplies.

        This waits for the last row, since a later row may give back the days that an earlier one took.
        """
        super().after_import(dataset, result, **options)
        if not (result.has_errors() or result.has_validation_errors()):
            refit_points(self._point_ids, now=timezone.now())
