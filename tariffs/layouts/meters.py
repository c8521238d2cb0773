"""The columns of an OOM's meters. A row is one register of one meter."""

from decimal import Decimal

from consumers.layouts import POINTS
from spreadsheets.columns import ChoiceColumn, DateColumn, IdentifierColumn, Layout, TextColumn
from spreadsheets.columns.units import unit_choices
from tariffs.layouts.columns import BoundedColumn
from tariffs.models.meters import METER_NUMBER_LENGTH
from tariffs.models.prices import REGISTER_LENGTH
from tsvd import Text

_MOST_DIGITS = 12
_HIGHEST_STATE = 10**_MOST_DIGITS - 1
# Only registers that count up: the difference of two states of a maximum, in kW, would mean nothing.
METER_UNITS = ("KWH", "MWH", "GWH", "K3")

METERS = Layout(
    name="meters",
    title=Text(en="Meters", sk="Elektromery"),
    columns=(
        POINTS.column("point"),
        IdentifierColumn(
            name="meter",
            header="Číslo elektromera",
            label=Text(en="Meter number", sk="Číslo elektromera"),
            help=Text(en="With its leading zeros.", sk="Vrátane úvodných núl."),
            required=True,
            max_length=METER_NUMBER_LENGTH,
        ),
        TextColumn(
            name="register",
            header="Register",
            label=Text(en="Register", sk="Register"),
            help=Text(
                en="Such as VT, NT or 1.8.0. Each register has a row of its own.",
                sk="Napríklad VT, NT alebo 1.8.0. Každý register má vlastný riadok.",
            ),
            required=True,
            max_length=REGISTER_LENGTH,
        ),
        ChoiceColumn(
            name="unit",
            header="Jednotka",
            label=Text(en="Unit", sk="Jednotka"),
            help=Text(en="The unit that the register counts in.", sk="Jednotka, v ktorej register počíta."),
            required=True,
            choices=unit_choices(METER_UNITS),
        ),
        DateColumn(
            name="start_date",
            header="Platnosť od",
            label=Text(en="Valid from", sk="Platnosť od"),
            help=Text(
                en="The meter's first day at the OOM, or the first day that you bill here.",
                sk="Prvý deň elektromera na OOM alebo prvý deň, ktorý tu fakturujete.",
            ),
            required=True,
        ),
        BoundedColumn(
            name="opening",
            header="Počiatočný stav",
            label=Text(en="Opening state", sk="Počiatočný stav"),
            help=Text(en="The state at the start of the first day.", sk="Stav na začiatku prvého dňa."),
            required=True,
            places=6,
            minimum=Decimal(0),
            maximum=_HIGHEST_STATE,
        ),
        BoundedColumn(
            name="multiplier",
            header="Násobiteľ",
            label=Text(en="Multiplier", sk="Násobiteľ"),
            help=Text(
                en="1 for a new meter. An empty cell keeps what is there.",
                sk="Pri novom elektromere 1. Prázdna bunka ponechá doterajší údaj.",
            ),
            places=6,
            minimum=Decimal("0.000001"),
            maximum=99_999_999,
        ),
        BoundedColumn(
            name="digits",
            header="Počet číslic",
            label=Text(en="Number of digits", sk="Počet číslic"),
            help=Text(
                en="The digits before the decimal mark. With them, the portal can tell a rollover.",
                sk="Číslice pred desatinnou čiarkou. Podľa nich portál rozpozná pretočenie.",
            ),
            places=0,
            minimum=Decimal(1),
            maximum=_MOST_DIGITS,
        ),
        DateColumn(
            name="last_date",
            header="Platnosť do",
            label=Text(en="Valid until", sk="Platnosť do"),
            help=Text(
                en="Only for a removed meter: its last day.",
                sk="Len pri demontovanom elektromere: jeho posledný deň.",
            ),
            ends_period=True,
        ),
        BoundedColumn(
            name="closing",
            header="Konečný stav",
            label=Text(en="Closing state", sk="Konečný stav"),
            help=Text(
                en="Only for a removed meter: the state at the end of its last day.",
                sk="Len pri demontovanom elektromere: stav na konci jeho posledného dňa.",
            ),
            places=6,
            minimum=Decimal(0),
            maximum=_HIGHEST_STATE,
        ),
    ),
)
