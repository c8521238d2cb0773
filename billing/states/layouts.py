"""The ``meter-states`` template: the columns that the reader of sheets knows, with help for a clerk."""

from dataclasses import replace

from billing.sheets.meanings import COLUMNS, DAY, EIC, METER, NAME, REGISTER, STATE
from spreadsheets.columns import DecimalColumn, Layout
from tsvd import Text

_REGISTER_HELP = Text(
    en="Such as VT. A meter with one register needs none. Instead of this column and the closing state, "
    "you can name a column after each register.",
    sk="Napríklad VT. Pri elektromere s jediným registrom ho netreba. Namiesto tohto stĺpca "
    "a konečného stavu môžete mať pre každý register stĺpec s jeho názvom.",
)
_DAY_HELP = Text(
    en="The state holds at the end of this day. If it is empty, give one day with the upload.",
    sk="Stav platí ku koncu tohto dňa. Ak ho nevyplníte, zadajte spoločný dátum pri nahratí.",
)
_STATE_HELP = Text(
    en="What the register shows, without the multiplier.", sk="Stav, ktorý register ukazuje, bez násobiteľa."
)

METER_STATES = Layout(
    name="meter-states",
    title=Text(en="Meter states", sk="Stavy elektromerov"),
    columns=(
        replace(COLUMNS[METER], required=True),
        replace(COLUMNS[DAY], help=_DAY_HELP),
        replace(COLUMNS[REGISTER], help=_REGISTER_HELP),
        replace(COLUMNS[STATE], help=_STATE_HELP, required=True),
        COLUMNS[EIC],
        COLUMNS[NAME],
    ),
)

_PREVIOUS = DecimalColumn(
    name="previous",
    header="Predchádzajúci stav",
    label=Text(en="Previous state", sk="Predchádzajúci stav"),
    help=Text(en="For you to compare with. It is not read.", sk="Slúži len na porovnanie, nenačítava sa."),
)

# In the order in which a clerk reads a row, with the one cell to fill in last.
PREFILLED = replace(
    METER_STATES,
    columns=(
        *map(METER_STATES.column, (EIC, NAME, METER, REGISTER, DAY)),
        _PREVIOUS,
        METER_STATES.column(STATE),
    ),
)
