"""The registry's searches and forms."""

from collections.abc import Mapping
from typing import Any, cast

from django import forms
from django.http import QueryDict
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from consumers import details
from consumers.bulk_assign import KEEP
from consumers.layouts import ASSIGNMENTS, CONSUMERS, NO, NO_CATEGORY, YES
from consumers.models import CATEGORY_NAMES, BalanceGroup
from consumers.models.points import sees_all_periods
from consumers.services.consumers import eics_of
from pages import formats
from pages.forms import DayField
from pages.stale import RefusesStale
from participants import identifiers
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Role
from spreadsheets.columns import Row
from tsvd import InvalidInputError, Place, Side

_ALL = gettext_lazy("All")


def _categories() -> list[tuple[str, str]]:
    """Return the choices of category.

    A form's empty value means no choice, so having no category goes by its name.
    """
    return [(code or NO_CATEGORY, formats.text(name)) for code, name in CATEGORY_NAMES.items()]


class _StateSearch(forms.Form):
    """The base of the forms that give criteria for ``selectors.points_on``."""

    day = DayField(label=gettext_lazy("Date"), required=False)
    balance_group = forms.ModelChoiceField(
        BalanceGroup.objects.select_related("responsible"),
        label=gettext_lazy("Balance group"),
        required=False,
        empty_label=_ALL,
    )
    supplier = forms.ModelChoiceField(
        Participant.objects.filter(is_supplier=True),
        label=gettext_lazy("Supplier"),
        required=False,
        empty_label=_ALL,
    )

    def __init__(self, query: QueryDict, *, actor: Actor) -> None:
        data = query.copy()
        data["day"] = data.get("day") or formats.typed_day(timezone.localdate())
        super().__init__(data)
        if actor.side is Side.SUPPLIER:
            del self.fields["supplier"]
        if actor.role is Role.SZ:
            field = cast("forms.ModelChoiceField[BalanceGroup]", self.fields["balance_group"])
            field.queryset = own = BalanceGroup.objects.filter(responsible=actor.participant).select_related(
                "responsible"
            )
            if len(own) == 1:
                data.setdefault("balance_group", str(own[0].pk))

    @property
    def criteria(self) -> dict[str, Any]:
        """Return the arguments for ``selectors.points_on``. The form must be valid."""
        data = {name: getattr(value, "pk", value) for name, value in self.cleaned_data.items()}
        chosen = data.pop("categories")
        chosen = [chosen] if chosen and isinstance(chosen, str) else chosen
        return data | {"categories": ["" if category == NO_CATEGORY else category for category in chosen]}


class PointSearch(_StateSearch):
    text = forms.CharField(label=gettext_lazy("OOM (EIC or name)"), required=False)
    consumer = forms.CharField(label=gettext_lazy("Consumer (name, number or EIC)"), required=False)
    categories = forms.ChoiceField(
        label=gettext_lazy("Category of consumer"),
        choices=lambda: [("", _ALL), *_categories()],
        required=False,
    )
    with_others = forms.BooleanField(label=gettext_lazy("Also former and future OOM"), required=False)

    field_order = ("text", "consumer", "categories")

    def __init__(self, query: QueryDict, *, actor: Actor) -> None:
        super().__init__(query, actor=actor)
        if sees_all_periods(actor):
            del self.fields["with_others"]


class CategoryCheckForm(_StateSearch):
    categories = forms.MultipleChoiceField(
        label=gettext_lazy("Category of consumer"),
        help_text=gettext_lazy("With none ticked, all are included."),
        choices=_categories,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    field_order = ("balance_group", "supplier", "day")

    @property
    def description(self) -> str:
        data, names = self.cleaned_data, dict(_categories())
        parts = [
            formats.day(data["day"]),
            data["balance_group"],
            data.get("supplier"),
            *map(names.get, data["categories"]),
        ]
        return "; ".join(str(part) for part in parts if part)


class AssignForm(forms.Form):
    category = forms.ChoiceField(
        label=gettext_lazy("Category of consumer"),
        choices=lambda: [("", ""), (KEEP, _("Keep each OOM's category")), *_categories()],
    )
    consumer = forms.CharField(
        label=gettext_lazy("Consumer's EIC"),
        help_text=gettext_lazy("Type a part of the name and pick it, or give the IČO."),
        required=False,
        widget=forms.TextInput(
            {
                "class": "code",
                "list": "consumers",
                "autocomplete": "off",
                "hx-get": reverse_lazy("consumers:suggest_consumers"),
                "hx-trigger": "input changed delay:150ms, focus once",
                "hx-target": "#consumers",
                "hx-sync": "this:replace",
            }
        ),
    )
    keeps_consumer = forms.BooleanField(
        label=gettext_lazy("With no EIC given, keep each OOM's consumer"),
        help_text=gettext_lazy("Untick this to leave the OOM without a consumer."),
        required=False,
    )
    start_date = DayField(label=gettext_lazy("Valid from"))

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("consumer") == "" and data["keeps_consumer"]:
            data["consumer"] = KEEP
        if data.get("category") == data.get("consumer") == KEEP:
            raise forms.ValidationError(_("This would change nothing. Choose a category or a consumer."))

    def clean_consumer(self) -> str:
        text = self.cleaned_data["consumer"]
        if number := identifiers.normalised(text):
            if eic := eics_of([number]).get(number):
                return eic
            raise forms.ValidationError(_("This number has no EIC yet. Generate it under Consumers first."))
        try:
            return ASSIGNMENTS.column("consumer").parse(text, Place()) or ""
        except InvalidInputError as error:
            raise forms.ValidationError([formats.text(finding.text) for finding in error.findings]) from None


class ConsumerForm(RefusesStale, forms.Form):
    """The form for a consumer's details. The template's columns make its fields and parse them."""

    row: Row

    def __init__(self, data: Mapping[str, Any] | None, **options: Any) -> None:
        super().__init__(data, **options)
        for column in CONSUMERS.columns:
            self.fields[column.name] = forms.CharField(
                label=formats.text(column.label), required=column.required
            )
        self.fields["number"].help_text = formats.text(CONSUMERS.column("number").help)
        self.fields["is_business"].widget = forms.Select(choices=[(YES, _("Yes")), (NO, _("No"))])
        self.order_fields(["number"])

    def clean(self) -> None:
        self.row = details.completed(
            CONSUMERS.parse_row(self.cleaned_data, place=lambda name: Place(header=name))
        )
        for finding in self.row.findings:
            if not self.has_error(finding.place.header):
                self.add_error(finding.place.header, formats.text(finding.text))
