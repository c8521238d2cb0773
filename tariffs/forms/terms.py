"""The form of an OOM's terms."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms

from consumers.models import MeteringPoint
from spreadsheets.columns import Row
from spreadsheets.row_forms import ColumnField, RowForm
from tariffs.layouts.columns import Breaker
from tariffs.layouts.terms import TERMS
from tariffs.models import Terms


class TermsForm(RowForm):
    """One row of terms. The tariff is chosen among ``tariffs``, or typed while there are none."""

    layout = TERMS

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        point: MeteringPoint,
        tariffs: Collection[str],
        initial: dict[str, Any],
    ) -> None:
        super().__init__(data, initial=initial)
        self._point = point
        self.fields |= {
            column.name: ColumnField(column) for column in TERMS.columns if column.name != "point"
        }
        if tariffs:
            names = sorted({"", initial.get("tariff", ""), *tariffs})
            select = forms.Select(choices=[(name, name) for name in names])
            self.fields["tariff"] = ColumnField(TERMS.column("tariff"), widget=select, help_text="")

    def rows(self) -> list[Row]:
        return [self.row(self.cleaned_data | {"point": self._point.eic})]


def values_of(terms: Terms) -> dict[str, Any]:
    """Return stored terms as the form's initial values."""
    names = ("start_date", "tariff", "capacity_kw", "transformer_kva", "losses_percent")
    breaker = terms.breaker_amperes and Breaker(terms.breaker_phases, terms.breaker_amperes)
    return {name: getattr(terms, name) for name in names} | {"breaker": breaker}
