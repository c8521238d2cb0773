"""Import and export of master data in the admin."""

from typing import Any

from django.utils.translation import gettext as _
from import_export import fields, resources, widgets

from participants.models import Participant
from participants.roles import MarketRole


class ValidatedResource(resources.ModelResource):
    """A resource that validates an imported row by the same rules as the admin's form."""

    class Meta:
        clean_model_instances = True
        skip_unchanged = True


class EicWidget(widgets.CharWidget):
    def clean(self, value: Any, row: Any = None, **options: Any) -> str:
        return str(super().clean(value, row, **options) or "").strip().upper()


class ByEicWidget(widgets.ForeignKeyWidget):
    """Finds a related row by its EIC."""

    def __init__(self, model: Any) -> None:
        super().__init__(model, field="eic")

    def get_queryset(self, value: Any, row: Any, *args: Any, **options: Any) -> Any:
        return self.model._default_manager.all()

    def clean(self, value: Any, row: Any = None, **options: Any) -> Any:
        eic = EicWidget().clean(value)
        try:
            return super().clean(eic, row, **options)
        except self.model.DoesNotExist:
            raise ValueError(_("The EIC “%(eic)s” is not registered.") % {"eic": eic}) from None


class StrictBooleanWidget(widgets.BooleanWidget):
    """Reads yes or no in English or Slovak, and refuses any other word.

    The stock widget reads every word that it does not know, “áno” included, as no.
    """

    def clean(self, value: Any, row: Any = None, **options: Any) -> bool:
        word = "" if value is None else str(value).strip().lower()
        if word in ("1", "1.0", "true", "yes", "áno", "ano"):
            return True
        if word in ("", "0", "0.0", "false", "no", "nie"):
            return False
        raise ValueError(_("Write 1 for yes or 0 for no, not “%(value)s”.") % {"value": value})


class ParticipantResource(ValidatedResource):
    WIDGETS_MAP = {**ValidatedResource.WIDGETS_MAP, "BooleanField": StrictBooleanWidget}

    eic = fields.Field(attribute="eic", widget=EicWidget())

    class Meta:
        model = Participant
        fields = ("eic", "name", "is_active", *MarketRole.values)
        import_id_fields = ("eic",)
