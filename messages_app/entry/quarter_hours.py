"""The form for an 890: one register's values, pasted as a column."""

from collections.abc import Mapping, Sequence
from typing import Any

import tsvd
from messages_app.entry.typed import Typed
from messages_app.workbooks import INTERVALS, READINGS
from spreadsheets.columns import Layout, Row, TextColumn
from spreadsheets.columns.layouts import REQUIRED
from tsvd import Cause, Finding, Place, Text
from tsvd.findings import NOWHERE

# Over five years, and as many values as a message can hold.
_MOST_DAYS = 2_000

VALUES = TextColumn(
    name="values",
    header="Hodnoty",
    label=Text(en="Values, one a line", sk="Hodnoty, každá v samostatnom riadku"),
    help=Text(
        en="Paste a column of values, or two columns: the start of the quarter-hour and its value.",
        sk="Vložte stĺpec hodnôt alebo dva stĺpce: začiatok štvrťhodiny a jej hodnotu.",
    ),
    max_length=0,
)
LAYOUT = Layout(
    name=INTERVALS.name,
    title=INTERVALS.title,
    columns=(*INTERVALS.columns, READINGS.column("first_date"), READINGS.column("last_date")),
)
_LINE = Layout(
    name="line", title=INTERVALS.title, columns=(INTERVALS.column("start"), INTERVALS.column("value"))
)
_ONE_VALUE = Layout(name="value", title=INTERVALS.title, columns=(INTERVALS.column("value"),))

WRONG_COUNT = Cause(
    "form-quarter-hour-count",
    "102",
    en="The period has {expected} quarter-hours, but the number of values is {count}. A day has 96, "
    "but 92 when summer time starts and 100 when it ends.",
    sk="Počet štvrťhodín v období je {expected}, ale počet hodnôt {count}. Deň ich má 96, "
    "pri prechode na letný čas 92 a na zimný 100.",
)
OTHER_DAYS = Cause(
    "form-quarter-hours-other-days",
    "116",
    en="The pasted times cover {pasted}, not the period given above. Change one of the two.",
    sk="Vložené časy pokrývajú {pasted}, nie zadané obdobie. Upravte časy alebo obdobie.",
)
TOO_MANY_COLUMNS = Cause(
    "form-too-many-columns",
    "117",
    en="Paste only the values, or the starts and the values. "
    "A wider table goes under “Table of quarter-hours”.",
    sk="Vložte len hodnoty alebo začiatky a hodnoty. Širšiu tabuľku vložte cez „Tabuľka štvrťhodín“.",
)


def lines_of(typed: Typed) -> list[list[str]]:
    return [line.rstrip("\t ").split("\t") for line in typed.head.get(VALUES.name, "").splitlines()]


def count_in(period: tsvd.Period) -> int:
    return len(tsvd.quarter_hours(period)) if period.days <= _MOST_DAYS else period.days * 96


def values_of(typed: Typed) -> list[Mapping[str, Any]]:
    """Return each pasted line's value, if it can be read."""
    return [
        _ONE_VALUE.parse_row({"value": cells[-1]}, place=lambda name: NOWHERE, notation=typed.notation).values
        for cells in lines_of(typed)
    ]


def rows_of(head: Row, typed: Typed, period: tsvd.Period | None) -> tuple[list[Row], list[Finding]]:
    """Return the pasted lines as rows, and the errors of the column as a whole.

    Lines without times take those of their positions, so their count must be exact.
    """
    lines: Sequence[Sequence[object]] = lines_of(typed)
    whole = Place(header=VALUES.name)
    if not lines:
        return [], [REQUIRED.error(whole, label=VALUES.label)]
    if all(len(cells) == 1 for cells in lines):
        if period is None:
            return [], []
        if len(lines) != count_in(period) or period.days > _MOST_DAYS:
            return [], [WRONG_COUNT.error(whole, expected=count_in(period), count=len(lines))]
        lines = [
            (start_at, *cells) for start_at, cells in zip(tsvd.quarter_hours(period), lines, strict=True)
        ]
    return [_row(head, number, cells, typed) for number, cells in enumerate(lines, 1)], []


def _row(head: Row, number: int, cells: Sequence[object], typed: Typed) -> Row:
    def place(name: str) -> Place:
        return Place(header=VALUES.name, row=number) if name in ("start", "value") else head.place(name)

    line = _LINE.parse_row(
        dict(zip(("start", "value"), cells, strict=False)), place=place, notation=typed.notation
    )
    findings = (TOO_MANY_COLUMNS.error(place("value")),) if len(cells) > 2 else line.findings
    return Row({**head.values, **line.values}, place, (*head.findings, *findings))
