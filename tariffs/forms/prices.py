"""The forms of a price list: a tariff's version with the grid of its items, and the day of new versions."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from code_lists.lookup import CodeBook
from code_lists.suggestions import item_name
from pages import formats, stale
from pages.forms import DayField
from participants.actors import Actor
from spreadsheets.cells import Notation, shown
from spreadsheets.columns import Row
from spreadsheets.columns.layouts import REQUIRED
from spreadsheets.grids import Field, Line, posted_lines
from tariffs.layouts.prices import TARIFFS
from tariffs.price_lists.rows import NamedVersion, cells_of, versions_from
from tariffs.price_lists.versions import digest_of, version_from
from tariffs.pricing.inputs import PricedItem, PriceList
from tariffs.services import prices
from tsvd import Finding, InvalidInputError, Place, format_number

# In the template's order, so that a block of its cells can be pasted as it is.
GRID = ("item", "sub_item", "basis", "register", "unit", "price", "vat_rate")

_HEAD = ("tariff", "start_date")
_ITEMS_SEEN = f"items{stale.SEEN_SUFFIX}"
_LEAST_LINES = 3
_NOTATION = Notation(decimal_marks=formats.decimal_mark)


class NewVersionsForm(forms.Form):
    start_date = DayField(label=_("New version from"))


class VersionForm(stale.RefusesStale, forms.Form):
    """A version of the tariff ``name``, or the first of a new tariff if that is empty.

    ``former_day`` is the first day of the version being edited, and None for a new one. The items are read
    by the upload's columns and get the upload's checks.
    """

    tariff = forms.CharField(label=_("Tariff"))
    start_date = DayField(label=_("Valid from"))

    def __init__(
        self,
        data: QueryDict | None,
        *,
        actor: Actor,
        stored: PriceList,
        name: str,
        former_day: date | None,
        proposed_day: date,
    ) -> None:
        super().__init__(data, initial={"tariff": name, "start_date": former_day or proposed_day})
        self.fields["tariff"].disabled = bool(name)
        self.name, self.former_day, self._actor, self._stored = name, former_day, actor, stored
        versions = stored.get(name, ())
        self._edited = version_from(versions, former_day) if former_day else None
        model = self._edited or (versions[-1] if versions else None)
        prefilled = [_typed(item) for item in model.items] if model else []
        self._typed = prefilled if data is None else posted_lines(data, GRID)
        self._line_errors: defaultdict[tuple[int, str], list[str]] = defaultdict(list)
        self.warnings: list[Finding] = []

    def seen_inputs(self) -> str:
        """Add one digest of all the stored items, since the grid's lines come and go."""
        pattern = '{}<input type="hidden" name="{}" value="{}">'
        return format_html(pattern, super().seen_inputs(), _ITEMS_SEEN, digest_of(self._edited))

    @property
    def warnings_digest(self) -> str:
        return stale.digest([warning.text.en for warning in self.warnings])

    @property
    def has_unread_warnings(self) -> bool:
        return bool(self.warnings) and self.data.get("warnings") != self.warnings_digest

    def lines(self, book: CodeBook | None) -> list[Line]:
        """Return the typed lines with their errors, and at least one empty line."""
        typed = [*self._typed, *[{}] * max(1, _LEAST_LINES - len(self._typed))]
        return [self._line(cells, number, book) for number, cells in enumerate(typed, 1)]

    def blank_line(self) -> Line:
        return self._line({}, 0, None)

    def clean_tariff(self) -> str:
        if self.name:
            return self.name
        try:
            name: str | None = TARIFFS.column("tariff").parse(self.cleaned_data["tariff"], Place())
        except InvalidInputError as error:
            raise forms.ValidationError(formats.text(error.findings[0].text)) from None
        if name is None:
            raise forms.ValidationError(_("Fill this in."))
        if name in self._stored:
            raise forms.ValidationError(_("You already have this tariff. Open it and add a new version."))
        return name

    def clean_start_date(self) -> date:
        day: date = self.cleaned_data["start_date"]
        if day != self.former_day and version_from(self._stored.get(self.name, ()), day):
            raise forms.ValidationError(
                _("The tariff already has a version from this day. Edit that one, or choose another day.")
            )
        return day

    def clean(self) -> dict[str, Any]:
        if self.data.get(_ITEMS_SEEN) not in (None, digest_of(self._edited)):
            self.add_error(None, self._stale_text())
        if not self._typed:
            self.add_error(None, _("Enter at least one item."))
        head = {name: self.cleaned_data.get(name) for name in _HEAD}
        rows = [_row(head, cells, number) for number, cells in enumerate(self._typed, 1)]
        findings = [each for row in rows for each in row.findings if each.place.header not in self.errors]
        if versions := versions_from(row for row in rows if row.is_valid):
            self.cleaned_data["version"] = versions[0]
            findings += prices.check(actor=self._actor, versions=versions).findings
        for finding in dict.fromkeys(findings):
            self._note(finding)
        if self._line_errors:
            self.add_error(None, _("The version cannot be saved like this. Mend the marked fields."))
        return self.cleaned_data

    @property
    def version(self) -> NamedVersion:
        named: NamedVersion = self.cleaned_data["version"]
        return named

    def _note(self, finding: Finding) -> None:
        text = gettext("Fill this in.") if finding.cause == REQUIRED.name else formats.text(finding.text)
        if not finding.is_error:
            self.warnings.append(finding)
        elif finding.place.row:
            self._line_errors[finding.place.row, finding.place.header].append(text)
        else:
            self.add_error(finding.place.header, text)

    def _stale_text(self) -> str:
        if self._edited is None:
            return gettext(
                "Somebody deleted or moved this version meanwhile, so nothing was saved. "
                "Saving again adds it anew."
            )
        text = gettext(
            "Somebody changed this meanwhile to “%(value)s”, so nothing was saved. "
            "Saving again puts yours in its place."
        )
        return text % {"value": "; ".join(shown(" ".join(_typed(i).values())) for i in self._edited.items)}

    def _line(self, cells: Mapping[str, str], number: int, book: CodeBook | None) -> Line:
        fields = [
            Field(TARIFFS.column(name), cells.get(name, ""), self._line_errors.get((number, name), ()))
            for name in GRID
        ]
        return Line(fields, item_name(book, cells))


def _row(head: Mapping[str, Any], cells: Mapping[str, str], number: int) -> Row:
    return TARIFFS.parse_row(
        {**head, **cells},
        place=lambda name: Place(header=name, row=None if name in _HEAD else number),
        notation=_NOTATION,
    )


def _typed(item: PricedItem) -> dict[str, str]:
    return cells_of(item) | {"price": _number(item.price), "vat_rate": f"{_number(item.vat_rate)} %"}


def _number(value: Decimal) -> str:
    return format_number(value).replace(".", formats.decimal_mark())
