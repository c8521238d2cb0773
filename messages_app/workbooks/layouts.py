"""The columns of the message templates. Their limits are those of the XML fields that they fill."""

from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType

from spreadsheets.columns import (
    Choice,
    ChoiceColumn,
    Column,
    DateColumn,
    DecimalColumn,
    EicColumn,
    IdentifierColumn,
    Layout,
    PercentColumn,
    TextColumn,
    TimeColumn,
)
from spreadsheets.columns.units import unit_choices
from tsvd import UNITS, Content, Text, relayed_codes
from tsvd.messages.invoice import BILLING_KINDS

CODE_LENGTH = 35
QUANTITY_LENGTH = 15
AMOUNT_LENGTH = 18

# Units without a code of their own: the code that each is sent as, and the power of ten between the two.
CONVERTED_UNITS: Mapping[str, tuple[str, int]] = MappingProxyType({"MVArh": ("K3", 3)})


def _envelope(content: Content) -> tuple[Column, ...]:
    return (
        ChoiceColumn(
            name="transaction",
            header="Typ správy",
            label=Text(en="Message type", sk="Typ správy"),
            help=Text(
                en="The transaction code of the message.", sk="Číslo transakcie, ktorou sa správa odošle."
            ),
            required=True,
            choices=tuple(map(Choice, relayed_codes(content=content))),
        ),
        IdentifierColumn(
            name="document",
            header="Číslo dokladu",
            label=Text(en="Document number", sk="Číslo dokladu"),
            help=Text(
                en="Your own number. Rows with the same type, document number and OOM make one message.",
                sk="Vaše vlastné číslo. Riadky s rovnakým typom, číslom dokladu a OOM tvoria jednu správu.",
            ),
            required=True,
            max_length=CODE_LENGTH,
        ),
        EicColumn(
            name="point",
            header="EIC OOM",
            label=Text(en="EIC of the OOM", sk="EIC OOM"),
            help=Text(en="The metering point.", sk="Odberné alebo odovzdávacie miesto."),
            required=True,
            of="point",
        ),
        EicColumn(
            name="recipient",
            header="EIC dodávateľa",
            label=Text(en="EIC of the supplier", sk="EIC dodávateľa"),
            help=Text(en="The supplier who receives the message.", sk="Dodávateľ, ktorému sa správa doručí."),
            required=True,
            of="participant",
        ),
        DateColumn(
            name="first_date",
            header="Obdobie od",
            label=Text(en="Period from", sk="Obdobie od"),
            help=Text(en="The first day of the period.", sk="Prvý deň obdobia."),
            required=True,
        ),
        DateColumn(
            name="last_date",
            header="Obdobie do",
            label=Text(en="Period to", sk="Obdobie do"),
            help=Text(en="The last day of the period, inclusive.", sk="Posledný deň obdobia vrátane."),
            required=True,
            ends_period=True,
        ),
        IdentifierColumn(
            name="original",
            header="Pôvodný doklad",
            label=Text(en="Original document", sk="Pôvodný doklad"),
            help=Text(
                en="The number of the document corrected or cancelled; in an 890, that of its 810.",
                sk="Číslo dokladu, ktorý sa opravuje alebo stornuje; v správe 890 číslo odpočtu.",
            ),
            max_length=CODE_LENGTH,
        ),
    )


_UNIT = ChoiceColumn(
    name="unit",
    header="Jednotka",
    label=Text(en="Unit", sk="Jednotka"),
    help=Text(en="The unit of measure, as a symbol or a code.", sk="Merná jednotka, ako značka alebo kód."),
    required=True,
    choices=(*unit_choices(UNITS), *map(Choice, CONVERTED_UNITS)),
)

POINT_NAME = TextColumn(
    name="point_name",
    header="Názov OOM",
    label=Text(en="Name of the OOM", sk="Názov OOM"),
    help=Text(en="Only to find your way. It is not read.", sk="Len na orientáciu. Nenačítava sa."),
    max_length=200,
)

INVOICES = Layout(
    name="invoices",
    title=Text(en="Billing data", sk="Fakturačné údaje"),
    unread_headers=(POINT_NAME.header,),
    columns=(
        *_envelope(Content.INVOICE),
        ChoiceColumn(
            name="kind",
            header="Druh riadku",
            label=Text(en="Kind of line", sk="Druh riadku"),
            help=Text(
                en="NEW if empty. ORG and DIF belong in corrections; without them, a correction's rows are "
                "the whole invoice as it should be.",
                sk="Prázdna bunka znamená NEW. ORG a DIF patria do opráv; bez nich sú riadky opravy celou "
                "faktúrou, aká má byť.",
            ),
            choices=tuple(Choice(kind.value) for kind in BILLING_KINDS),
        ),
        TextColumn(
            name="item",
            header="Kód položky",
            label=Text(en="Item code", sk="Kód položky"),
            help=Text(
                en="From the system operator's code list.", sk="Podľa číselníka prevádzkovateľa sústavy."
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
        DecimalColumn(
            name="quantity",
            header="Množstvo",
            label=Text(en="Quantity", sk="Množstvo"),
            help=Text(en="The quantity billed.", sk="Fakturované množstvo."),
            required=True,
            max_length=QUANTITY_LENGTH,
        ),
        _UNIT,
        DecimalColumn(
            name="price",
            header="Jednotková cena",
            label=Text(en="Unit price", sk="Jednotková cena"),
            help=Text(en="In euros per unit, without VAT.", sk="V eurách za jednotku, bez DPH."),
            required=True,
            max_length=QUANTITY_LENGTH,
        ),
        DecimalColumn(
            name="amount",
            header="Suma bez DPH",
            label=Text(en="Amount without VAT", sk="Suma bez DPH"),
            help=Text(
                en="If empty, quantity × price, rounded to cents.",
                sk="Ak je prázdna, vypočíta sa ako množstvo × cena, zaokrúhlene na centy.",
            ),
            max_length=AMOUNT_LENGTH,
            places=2,
            rounds=True,
        ),
        PercentColumn(
            name="vat_rate",
            header="Sadzba DPH",
            label=Text(en="VAT rate", sk="Sadzba DPH"),
            help=Text(
                en="In percent. If empty, the line carries no VAT.",
                sk="V percentách. Ak je prázdna, riadok je bez DPH.",
            ),
        ),
    ),
)

READINGS = Layout(
    name="readings",
    title=Text(en="Meter readings", sk="Odpočty"),
    unread_headers=(POINT_NAME.header,),
    columns=(
        *_envelope(Content.READINGS),
        IdentifierColumn(
            name="meter",
            header="Číslo elektromera",
            label=Text(en="Meter number", sk="Číslo elektromera"),
            help=Text(en="With its leading zeros.", sk="Vrátane úvodných núl."),
            required=True,
            max_length=CODE_LENGTH,
        ),
        TextColumn(
            name="register",
            header="Register",
            label=Text(en="Register", sk="Register"),
            help=Text(en="The code of the meter's register.", sk="Kód registra elektromera."),
            required=True,
            max_length=CODE_LENGTH,
        ),
        DecimalColumn(
            name="opening",
            header="Počiatočný stav",
            label=Text(en="Opening reading", sk="Počiatočný stav"),
            help=Text(en="The reading at the start of the period.", sk="Stav registra na začiatku obdobia."),
            required=True,
            max_length=QUANTITY_LENGTH,
            minimum=Decimal(0),
        ),
        DecimalColumn(
            name="closing",
            header="Konečný stav",
            label=Text(en="Closing reading", sk="Konečný stav"),
            help=Text(en="The reading at the end of the period.", sk="Stav registra na konci obdobia."),
            required=True,
            max_length=QUANTITY_LENGTH,
            minimum=Decimal(0),
        ),
        DecimalColumn(
            name="multiplier",
            header="Násobiteľ",
            label=Text(en="Multiplier", sk="Násobiteľ"),
            help=Text(en="1 if empty.", sk="Prázdna bunka znamená 1."),
            max_length=QUANTITY_LENGTH,
            minimum=Decimal("0.000001"),
        ),
        DecimalColumn(
            name="consumption",
            header="Spotreba",
            label=Text(en="Consumption", sk="Spotreba"),
            help=Text(
                en="If empty, (closing − opening) × multiplier. Required if the register ran over.",
                sk="Ak je prázdna, vypočíta sa ako (konečný − počiatočný stav) × násobiteľ. "
                "Pri pretočení registra je povinná.",
            ),
            max_length=QUANTITY_LENGTH,
        ),
        _UNIT,
    ),
)

INTERVALS = Layout(
    name="intervals",
    title=Text(en="Quarter-hour values", sk="Štvrťhodinové hodnoty"),
    columns=(
        *(column for column in _envelope(Content.INTERVALS) if not isinstance(column, DateColumn)),
        READINGS.column("register"),
        TimeColumn(
            name="start",
            header="Začiatok periódy",
            label=Text(en="Start of the quarter-hour", sk="Začiatok periódy"),
            help=Text(
                en="Slovak time. In October the hour from 2:00 comes twice: first summer time, then winter.",
                sk="Slovenský čas. V októbri je hodina od 2:00 dvakrát: najprv letný čas, potom zimný.",
            ),
            required=True,
        ),
        DecimalColumn(
            name="value",
            header="Hodnota",
            label=Text(en="Value", sk="Hodnota"),
            help=Text(
                en="The mean power (kW) or the energy (kWh) of the quarter-hour.",
                sk="Priemerný výkon (kW) alebo energia (kWh) za štvrťhodinu.",
            ),
            required=True,
            max_length=QUANTITY_LENGTH,
        ),
        _UNIT,
    ),
)

LAYOUTS: Mapping[str, Layout] = MappingProxyType(
    {each.name: each for each in (INVOICES, READINGS, INTERVALS)}
)
