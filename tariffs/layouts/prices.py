"""The columns of the ``tariffs`` template."""

from collections.abc import Mapping
from types import MappingProxyType

from code_lists.models import CODE_LENGTH
from spreadsheets.columns import (
    Choice,
    ChoiceColumn,
    DateColumn,
    DecimalColumn,
    Layout,
    PercentColumn,
    TextColumn,
)
from spreadsheets.columns.units import unit_choices
from tariffs.models.prices import PRICE_PLACES, REGISTER_LENGTH, TARIFF_NAME_LENGTH
from tariffs.pricing.inputs import Basis
from tariffs.pricing.units import UNITS_OF_BASIS
from tsvd import Text

BASIS_NAMES: Mapping[Basis, Text] = MappingProxyType(
    {
        Basis.ENERGY: Text(en="energy", sk="energia"),
        Basis.MONTH: Text(en="month", sk="mesiac"),
        Basis.BREAKER: Text(en="breaker", sk="istič"),
        Basis.CAPACITY: Text(en="capacity", sk="kapacita"),
        Basis.TRANSFORMER: Text(en="transformer", sk="transformátor"),
        Basis.EXCESS: Text(en="excess", sk="prekročenie"),
    }
)

# Two codes mean kW. A price list keeps to the first, so that its export reads back the same.
_PRICED_UNITS = dict.fromkeys(unit for units in UNITS_OF_BASIS.values() for unit in units if unit != "KW")

TARIFFS = Layout(
    name="tariffs",
    title=Text(en="Price list", sk="Cenník"),
    columns=(
        TextColumn(
            name="tariff",
            header="Sadzba",
            label=Text(en="Tariff", sk="Sadzba"),
            help=Text(en="Your name for the tariff, such as C2.", sk="Váš názov sadzby, napríklad C2."),
            required=True,
            max_length=TARIFF_NAME_LENGTH,
        ),
        DateColumn(
            name="start_date",
            header="Platnosť od",
            label=Text(en="Valid from", sk="Platnosť od"),
            help=Text(
                en="The rows with one tariff and day are the whole tariff until its next version.",
                sk="Riadky s rovnakou sadzbou a dňom tvoria celú sadzbu až do jej ďalšej verzie.",
            ),
            required=True,
        ),
        TextColumn(
            name="item",
            header="Kód položky",
            label=Text(en="Item code", sk="Kód položky"),
            help=Text(
                en="From your code list or your own codes.", sk="Z vášho číselníka alebo z vlastných kódov."
            ),
            required=True,
            max_length=CODE_LENGTH,
        ),
        TextColumn(
            name="sub_item",
            header="Doplnkový kód",
            label=Text(en="Additional code", sk="Doplnkový kód"),
            help=Text(en="A code that narrows the item down.", sk="Kód, ktorý položku spresňuje."),
            max_length=CODE_LENGTH,
        ),
        ChoiceColumn(
            name="basis",
            header="Základ",
            label=Text(en="Basis", sk="Základ"),
            help=Text(en="What the quantity is counted from.", sk="Z čoho sa počíta množstvo."),
            required=True,
            choices=tuple(Choice(basis.value, name.sk) for basis, name in BASIS_NAMES.items()),
        ),
        TextColumn(
            name="register",
            header="Register",
            label=Text(en="Register", sk="Register"),
            help=Text(
                en="For energy or excess: the register, such as VT. If empty, all the energy taken.",
                sk="Pri energii alebo prekročení: register, napríklad VT. Ak je prázdny, celý činný odber.",
            ),
            max_length=REGISTER_LENGTH,
        ),
        ChoiceColumn(
            name="unit",
            header="Jednotka",
            label=Text(en="Unit", sk="Jednotka"),
            help=Text(en="The unit that the price is for.", sk="Jednotka, za ktorú je cena."),
            required=True,
            choices=unit_choices(_PRICED_UNITS),
        ),
        DecimalColumn(
            name="price",
            header="Jednotková cena",
            label=Text(en="Unit price", sk="Jednotková cena"),
            help=Text(
                en="In euros without VAT. For a breaker, capacity or transformer it is for one month.",
                sk="V eurách bez DPH. Pri ističi, kapacite a transformátore je za jeden mesiac.",
            ),
            required=True,
            places=PRICE_PLACES,
        ),
        PercentColumn(
            name="vat_rate",
            header="Sadzba DPH",
            label=Text(en="VAT rate", sk="Sadzba DPH"),
            help=Text(en="In percent.", sk="V percentách."),
            required=True,
        ),
    ),
)
