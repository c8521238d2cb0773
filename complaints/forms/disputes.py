"""The form in which a clerk ticks the disputed lines of invoices and gives their expected values."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

import tsvd
from code_lists.selectors import code_book
from complaints.forms.decimal_marks import expected_values
from complaints.forms.fields import InvoiceNumberField
from complaints.lines import DisputedLine, key_of
from complaints.services.filing import Dispute
from messages_app.cases.history import Chain

_VARIABLE_SYMBOL = r"^[0-9]{1,10}$"
_ROW_FIELDS = ("line-", "quantity-", "price-")


@dataclass(frozen=True)
class Candidate:
    chain: Chain

    @property
    def pk(self) -> int:
        return self.chain.root.row.pk

    @property
    def lines(self) -> Sequence[tsvd.InvoiceLine]:
        """Return the lines that can be disputed.

        There are none if the values in force are not known, as when the original never came.
        """
        values = self.chain.values if self.chain.can_be_corrected else None
        return values.lines if isinstance(values, tsvd.Invoice) else ()

    @property
    def last_message_id(self) -> int:
        return max(entry.row.pk for entry in self.chain.entries)

    @property
    def net_amount(self) -> Decimal:
        return sum((entry.row.net_amount or Decimal(0) for entry in self.chain.counting), Decimal(0))

    @property
    def variable_symbol(self) -> str:
        content = self.chain.values if self.chain.can_be_corrected else self.chain.root.row.body.read()
        return next((each.value for each in content.references if each.qualifier == "VS"), "")

    @property
    def usable_symbol(self) -> str:
        """The variable symbol, or "" if what the invoice gives is none."""
        return symbol if re.fullmatch(_VARIABLE_SYMBOL, symbol := self.variable_symbol) else ""


class DisputeForm(forms.Form):
    """The form for disputing lines of one invoice or of many.

    With no line ticked, an invoice is disputed as a whole.
    """

    def __init__(self, *args: Any, chains: Sequence[Chain], **options: Any) -> None:
        super().__init__(*args, **options)
        self.candidates = [Candidate(chain) for chain in chains]
        # Unticking all invoices but one must not change what the posted rows mean.
        self.is_bulk = len(chains) > 1 or "is_bulk" in self.data
        self._rows: defaultdict[str, list[tuple[Candidate, tsvd.InvoiceLine]]] = defaultdict(list)
        for candidate in self.candidates:
            self._add_invoice(candidate)
            for line in candidate.lines:
                self._rows[key_of(line, across_invoices=self.is_bulk)].append((candidate, line))
        notation = expected_values(self.data).notation
        for key, ((_candidate, line), *_others) in self._rows.items():
            tick = forms.CheckboxInput(attrs={"aria-label": line.item})
            self.fields[f"line-{key}"] = forms.BooleanField(required=False, widget=tick)
            for column, label in (("quantity", _("Expected quantity")), ("price", _("Expected unit price"))):
                self.fields[f"{column}-{key}"] = InvoiceNumberField(
                    column, label=f"{label}: {line.item}", notation=notation
                )

    def _add_invoice(self, candidate: Candidate) -> None:
        row = candidate.chain.root.row
        attrs = {"class": "form-control-sm code", "aria-label": f"{_('Variable symbol')}: {row}"}
        self.fields[f"symbol-{row.pk}"] = forms.RegexField(
            _VARIABLE_SYMBOL,
            strip=True,
            required=False,
            initial=candidate.variable_symbol,
            widget=forms.TextInput(attrs=attrs),
            error_messages={"invalid": _("A variable symbol has up to 10 digits.")},
        )

    @property
    def basis(self) -> str:
        """Return the id of each invoice's last message, to detect amendments since the form was shown."""
        return ",".join(str(candidate.last_message_id) for candidate in self.candidates)

    def invoices(self) -> Iterator[tuple[Candidate, forms.BoundField]]:
        return ((candidate, self[f"symbol-{candidate.pk}"]) for candidate in self.candidates)

    def rows(self) -> Iterator[dict[str, Any]]:
        books = {eic: code_book(eic) for eic in {each.chain.root.row.sender.eic for each in self.candidates}}
        for key, members in self._rows.items():
            candidate, line = members[0]
            book = books[candidate.chain.root.row.sender.eic]
            yield {
                "line": line,
                "meaning": book and book.describe(line.item, line.sub_item),
                "has_own_period": not self.is_bulk and line.period != candidate.chain.root.row.period,
                "invoice_count": len({member.pk for member, _line in members}),
                "tick": self[f"line-{key}"],
                "expected": [self[f"quantity-{key}"], self[f"price-{key}"]],
            }

    def clean(self) -> dict[str, Any]:
        if not self.candidates or not set(self.basis.split(",")) <= set(
            self.data.get("basis", "").split(",")
        ):
            raise forms.ValidationError(
                _("The invoices have changed since you opened this form. Check the values and send it again.")
            )
        self._disputed: defaultdict[int, list[DisputedLine]] = defaultdict(list)
        for key in self._rows:
            self._read_row(key)
        untouched = [str(each.chain.root.row) for each in self.candidates if each.pk not in self._disputed]
        has_ticks = any(value for name, value in self.data.items() if name.startswith(_ROW_FIELDS))
        if has_ticks and untouched and not self.errors:
            text = _("The expected values change nothing in these invoices, so untick them: %(invoices)s")
            raise forms.ValidationError(text % {"invoices": ", ".join(untouched)})
        return self.cleaned_data

    def _read_row(self, key: str) -> None:
        """Add a ticked row's lines to the disputed ones. An expected value counts as a tick."""
        names = {column: f"{column}-{key}" for column in ("quantity", "price")}
        if any(name in self.errors for name in names.values()):
            return
        expected = {column: self.cleaned_data[name] for column, name in names.items()}
        if not self.cleaned_data.get(f"line-{key}") and set(expected.values()) == {None}:
            return
        is_changed = False
        for candidate, line in self._rows[key]:
            disputed = DisputedLine.expecting(line, **expected)
            if set(expected.values()) != {None} and disputed.expected != line:
                self._disputed[candidate.pk].append(disputed)
                is_changed = True
        if not is_changed:
            self.add_error(names["quantity"], _("Enter a quantity or a price other than the one billed."))

    @property
    def disputes(self) -> list[Dispute]:
        return [
            Dispute(
                invoice=candidate.chain.root.row,
                known_message_id=candidate.last_message_id,
                lines=self._disputed.get(candidate.pk, []),
                variable_symbol=self.cleaned_data[f"symbol-{candidate.pk}"],
            )
            for candidate in self.candidates
        ]
