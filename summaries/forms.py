"""The form for a summary's particulars, and the searches of its lists."""

from dataclasses import asdict
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, Self

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from pages import formats
from pages.forms import DayField
from spreadsheets.importers import OptionsForm
from summaries.invoice import NO_MONEY
from summaries.issuing.particulars import LONGEST_SYMBOL, Particulars
from summaries.models import HeldDocument, Summary
from tsvd.arithmetic import to_cents

DAYS_TO_PAY = 14


class MoneyField(forms.DecimalField):
    """Euros and cents, with either decimal mark. A mark between thousands is refused, as a third place."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "number"})

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_digits=14, decimal_places=2, **options)

    def to_python(self, value: Any) -> Any:
        return super().to_python("".join(str(value or "").split()).replace(",", "."))

    def prepare_value(self, value: Any) -> Any:
        return formats.money(value) if isinstance(value, Decimal) else value


class ParticularsForm(OptionsForm):
    number = forms.CharField(label=_("Invoice number"), max_length=35)
    variable_symbol = forms.RegexField(
        rf"\A[0-9]{{1,{LONGEST_SYMBOL}}}\Z",
        label=_("Variable symbol"),
        required=False,
        strip=True,
        help_text=_("If empty, the digits of the number."),
        error_messages={"invalid": _("Enter at most ten digits.")},
    )
    advances = MoneyField(label=_("Advances paid, with VAT (€)"), required=False)
    issue_date = DayField(label=_("Date of issue"))
    supply_date = DayField(
        label=_("Date of supply"), required=False, help_text=_("If empty, the last day that is billed.")
    )
    due_date = DayField(label=_("Due date"))
    cut_off = DayField(label=_("Cut-off"), help_text=_("Documents accepted up to this day, inclusive."))

    @staticmethod
    def default_dates(today: date, *, issue_date: date | None = None) -> dict[str, date]:
        issue_date = issue_date or today
        return {"issue_date": issue_date, "due_date": issue_date + timedelta(DAYS_TO_PAY), "cut_off": today}

    @classmethod
    def showing(cls, particulars: Particulars, data: QueryDict | None) -> Self:
        return cls(data, initial=asdict(particulars) | {"cut_off": timezone.localdate(particulars.cut_off)})

    def clean_number(self) -> str:
        number: str = self.cleaned_data["number"]
        if not number.isprintable():
            raise forms.ValidationError(_("The number has an invisible character. Type it again."))
        return number

    def clean_cut_off(self) -> datetime:
        """Return the end of the day or, for today, this moment: what comes later cannot outdate a preview."""
        day, now = self.cleaned_data["cut_off"], timezone.now()
        if day > timezone.localdate(now):
            raise forms.ValidationError(_("The cut-off cannot be in the future."))
        return min(now, timezone.make_aware(datetime.combine(day, time.max)))

    def clean_advances(self) -> Decimal:
        return to_cents(self.cleaned_data["advances"] or NO_MONEY)

    def clean(self) -> None:
        issue_date, due_date = self.cleaned_data.get("issue_date"), self.cleaned_data.get("due_date")
        if issue_date and due_date and due_date < issue_date:
            self.add_error("due_date", _("The due date cannot be before the date of issue."))

    def particulars(self) -> Particulars:
        return Particulars(**self.cleaned_data)

    def options(self) -> dict[str, Any]:
        return self.particulars().to_options()


class SummarySearch(forms.Form):
    text = forms.CharField(label=_("Number or partner"), required=False)
    first_day = DayField(label=_("Issued from"), required=False)
    last_day = DayField(label=_("Issued up to"), required=False)

    def found_in(self, rows: QuerySet[Summary], *, partner: str) -> QuerySet[Summary]:
        """Return the rows that match, and none if the search cannot be read. ``partner`` names a field."""
        if not self.is_valid():
            return rows.none()
        given = self.cleaned_data
        if text := given["text"]:
            named = Q(**{f"{partner}__name__icontains": text}) | Q(**{f"{partner}__eic__icontains": text})
            rows = rows.filter(named | Q(number__icontains=text))
        return rows.filter(issue_date__range=(given["first_day"] or date.min, given["last_day"] or date.max))


class DocumentSearch(forms.Form):
    text = forms.CharField(label=_("Document number or EIC of the OOM"), required=False)

    def found_in(self, rows: QuerySet[HeldDocument]) -> QuerySet[HeldDocument]:
        if not self.is_valid():
            return rows.none()
        text = self.cleaned_data["text"]
        named = Q(message__access_ref__icontains=text) | Q(message__point_eic__icontains=text)
        return rows.filter(named) if text else rows
