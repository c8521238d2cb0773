"""The forms that add or correct a meter, take it out, or exchange it."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from consumers.models import MeteringPoint
from spreadsheets.columns import Row
from spreadsheets.row_forms import RowForm
from tariffs.forms.meter_fields import MeterFields, Values, values_of
from tariffs.layouts.meters import METERS
from tariffs.models import MeterRegister
from tariffs.selectors.meters import LatestState
from tsvd.periods import ONE_DAY

_LEAST_LINES, _SPARE_LINES = 4, 2
_OF_A_REGISTER = ("register", "unit", "opening")
_OF_THE_DIAL = ("multiplier", "digits")


class MeterForm(RowForm):
    """A meter with its registers, whose initial values are ``lines``. Only one ``with_removal`` can end."""

    layout = METERS

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        point: MeteringPoint,
        lines: Sequence[Values],
        with_removal: bool = False,
    ) -> None:
        super().__init__(data)
        self._point = point
        names = (*_OF_THE_DIAL, "last_date") if with_removal else _OF_THE_DIAL
        self.meter_fields = _meter_fields(
            self, lines, ("meter", "start_date", *names), ("closing",) if with_removal else ()
        )

    def clean(self) -> None:
        self.meter_fields.check()

    def rows(self) -> list[Row]:
        return self.meter_fields.rows({"point": self._point.eic})


class RemovalForm(RowForm):
    """The last day and the closing states of a meter's registers. ``states`` has their latest, by code."""

    layout = METERS

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        point: MeteringPoint,
        registers: Sequence[MeterRegister],
        states: Mapping[str, LatestState],
    ) -> None:
        super().__init__(data)
        self._point, self._registers = point, registers
        lines = {each.pk: values_of(each) | {"latest": states.get(each.register)} for each in registers}
        self.old_fields = MeterFields(self, lines, shared=("last_date",), own=("closing",))
        last_day = self.fields["last_date"]
        last_day.required, last_day.label = True, _("The meter's last day")
        last_day.help_text = _("The closing states hold at its end.")

    def clean(self) -> None:
        self.old_fields.check(also_required=("closing",))

    def rows(self) -> list[Row]:
        return self.old_fields.rows({"point": self._point.eic})


class ExchangeForm(RemovalForm):
    """A removal, and the meter that takes over on the next day."""

    def __init__(self, data: Mapping[str, Any] | None, **options: Any) -> None:
        super().__init__(data, **options)
        # The multiplier is that of the OOM's current transformers, which usually stay.
        carried = ("register", "unit", *_OF_THE_DIAL)
        lines = [{name: getattr(each, name) for name in carried} for each in self._registers]
        self.meter_fields = _meter_fields(self, lines, ("meter", *_OF_THE_DIAL), prefix="new_")
        self.fields["last_date"].help_text = _("The new meter counts from the next day.")

    def clean(self) -> None:
        super().clean()
        self.meter_fields.check()

    def rows(self) -> list[Row]:
        values = {"point": self._point.eic, "start_date": self.cleaned_data["last_date"] + ONE_DAY}
        return [*super().rows(), *self.meter_fields.rows(values, fields={"start_date": "last_date"})]


def _meter_fields(
    form: RowForm,
    lines: Sequence[Values],
    alike: Sequence[str],
    more: Sequence[str] = (),
    *,
    prefix: str = "",
) -> MeterFields:
    """Add the fields of a whole meter, with spare lines.

    The columns in ``alike`` get one field, except those in which the registers differ already.
    """
    differing = [name for name in alike if len({line.get(name) for line in lines}) > 1]
    spare: list[Values] = [{}] * max(_SPARE_LINES, _LEAST_LINES - len(lines))
    fields = MeterFields(
        form,
        dict(enumerate([*lines, *spare], start=1)),
        shared=[name for name in alike if name not in differing],
        own=(*_OF_A_REGISTER, *differing, *more),
        prefix=prefix,
    )
    if "multiplier" not in differing:
        form.fields[f"{prefix}multiplier"].help_text = _(
            "Consumption is the states' difference times this. 1 if empty."
        )
    return fields
