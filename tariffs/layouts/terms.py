"""The columns of an OOM's terms."""

from decimal import Decimal

from consumers.layouts import POINTS
from spreadsheets.columns import DateColumn, Layout, PercentColumn, TextColumn
from tariffs.layouts.columns import BoundedColumn, BreakerColumn
from tariffs.models.prices import TARIFF_NAME_LENGTH
from tsvd import Text

_MOST_POWER = 9_999_999

TERMS = Layout(
    name="terms",
    title=Text(en="Terms of OOM", sk="Podmienky OOM"),
    columns=(
        POINTS.column("point"),
        DateColumn(
            name="start_date",
            header="Platnosť od",
            label=Text(en="Valid from", sk="Platnosť od"),
            help=Text(
                en="The previous terms end the day before.",
                sk="Predošlé podmienky sa skončia deň predtým.",
            ),
            required=True,
        ),
        TextColumn(
            name="tariff",
            header="Sadzba",
            label=Text(en="Tariff", sk="Sadzba"),
            help=Text(en="Its name in your price list.", sk="Jej názov vo vašom cenníku."),
            required=True,
            max_length=TARIFF_NAME_LENGTH,
        ),
        BreakerColumn(
            name="breaker",
            header="Istič",
            label=Text(en="Breaker", sk="Istič"),
            help=Text(
                en="In amperes: 25 and 1x25 count as 25 A, and 3x25 as 75 A.",
                sk="V ampéroch: 25 aj 1x25 sa počíta ako 25 A, 3x25 ako 75 A.",
            ),
        ),
        BoundedColumn(
            name="capacity_kw",
            header="Kapacita kW",
            label=Text(en="Capacity, kW", sk="Kapacita kW"),
            help=Text(en="The reserved capacity.", sk="Rezervovaná kapacita."),
            places=3,
            minimum=Decimal(0),
            maximum=_MOST_POWER,
        ),
        BoundedColumn(
            name="transformer_kva",
            header="Transformátor kVA",
            label=Text(en="Transformer, kVA", sk="Transformátor kVA"),
            help=Text(en="The transformer's reserved power.", sk="Rezervovaný transformačný výkon."),
            places=3,
            minimum=Decimal(0),
            maximum=_MOST_POWER,
        ),
        PercentColumn(
            name="losses_percent",
            header="Straty %",
            label=Text(en="Losses, %", sk="Straty %"),
            help=Text(
                en="The transformer's losses, which are added to the measured energy.",
                sk="Straty v transformátore, ktoré sa pripočítajú k nameranej energii.",
            ),
            places=3,
        ),
    ),
)
