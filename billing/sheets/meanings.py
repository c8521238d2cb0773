"""What a column of a clerk's table can hold. A meaning is a string, so that it can be stored as JSON."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from spreadsheets.cells import folded
from spreadsheets.columns import Column, DateColumn, DecimalColumn, EicColumn, IdentifierColumn, TextColumn
from tariffs.models.meters import METER_NUMBER_LENGTH
from tariffs.models.prices import REGISTER_LENGTH
from tsvd import Text

NOT_READ, METER, EIC, NAME, DAY, REGISTER, STATE = "", "meter", "eic", "name", "day", "register", "value"
IDENTIFYING = (METER, EIC, NAME)
_OF_REGISTER = "state:"
_NAME_LENGTH = 200

_COLUMNS = (
    IdentifierColumn(
        name=METER,
        header="Číslo elektromera",
        label=Text(en="Meter number", sk="Číslo elektromera"),
        help=Text(en="The number on the meter.", sk="Číslo uvedené na elektromere."),
        max_length=METER_NUMBER_LENGTH,
    ),
    EicColumn(
        name=EIC,
        header="EIC OOM",
        label=Text(en="EIC of the OOM", sk="EIC OOM"),
        help=Text(en="It may stand for the meter.", sk="Môže nahradiť číslo elektromera."),
        of="point",
    ),
    TextColumn(
        name=NAME,
        header="Názov OOM",
        label=Text(en="Name of the OOM", sk="Názov OOM"),
        help=Text(en="It may stand for the meter.", sk="Môže nahradiť číslo elektromera."),
        max_length=_NAME_LENGTH,
    ),
    DateColumn(
        name=DAY,
        header="Dátum odpočtu",
        label=Text(en="Date of reading", sk="Dátum odpočtu"),
        help=Text(en="The state holds at the end of this day.", sk="Stav platí ku koncu tohto dňa."),
        ends_period=True,
    ),
    TextColumn(
        name=REGISTER,
        header="Register",
        label=Text(en="Register", sk="Register"),
        help=Text(en="A meter with one register needs none.", sk="Pri jedinom registri ho netreba uvádzať."),
        max_length=REGISTER_LENGTH,
    ),
    DecimalColumn(
        name=STATE,
        header="Konečný stav",
        label=Text(en="Closing state", sk="Konečný stav"),
        help=Text(en="What the register shows.", sk="Stav, ktorý register ukazuje."),
        places=6,
    ),
)
COLUMNS: Mapping[str, Column] = {column.name: column for column in _COLUMNS}


def is_blank(text: str) -> bool:
    """Return whether a cell's text is empty, or the dash that people write for “nothing”."""
    return not text.strip("-\N{EN DASH}\N{EM DASH}")


def state_of(register: str) -> str:
    """Return the meaning of a column that holds the closing states of one register."""
    return _OF_REGISTER + register


def register_of(meaning: str) -> str | None:
    return meaning.removeprefix(_OF_REGISTER) if meaning.startswith(_OF_REGISTER) else None


def is_state(meaning: str) -> bool:
    return meaning == STATE or meaning.startswith(_OF_REGISTER)


def is_complete(meanings: Collection[str]) -> bool:
    """Return whether a table with these columns says both whose a state is and what it is."""
    return any(meaning in meanings for meaning in IDENTIFYING) and any(map(is_state, meanings))


def offered(registers: Iterable[str]) -> list[str]:
    """Return every meaning that a column can have for an operator with these registers."""
    return [NOT_READ, *COLUMNS, *map(state_of, registers)]


def label(meaning: str) -> Text:
    if register := register_of(meaning):
        return Text(en=f"{register}: closing state", sk=f"{register}: konečný stav")
    return COLUMNS[meaning].label if meaning else Text(en="Not read", sk="Nenačíta sa")


def template_header(meaning: str) -> str:
    return register_of(meaning) or COLUMNS[meaning].header


def by_template_header(header: str, registers: Sequence[str]) -> str | None:
    """Return the meaning of the template's column with this header, or None if it has no such column."""
    wanted = folded(header)
    return next(
        (each for each in offered(registers) if each and folded(template_header(each)) == wanted), None
    )


def parser(meaning: str, *, header: str) -> Column:
    """Return the column that parses such cells, under the clerk's own header."""
    return replace(COLUMNS[STATE if is_state(meaning) else meaning], name=meaning, header=header)
