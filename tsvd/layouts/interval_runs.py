"""Reads a line of quarter-hours in bulk when it plainly has no fault.

A year has 105,000 segments, too many to read one by one. Where a line's ``QTY`` segments are spelled in the
usual way and their times follow one another, all but the first are taken out of the tree and only their
values are kept. Any other line is left whole, so no finding comes from here.
"""

import re
from collections import Counter
from datetime import datetime
from decimal import Decimal

from lxml import etree

from tsvd.document.parsing import Element
from tsvd.document.report import Report
from tsvd.grammar.common import QUANTITY
from tsvd.grammar.dates import is_repeated, read_bound, spell_quarter_hours
from tsvd.grammar.fields import BadValueError
from tsvd.grammar.mscons import MOST_QUANTITIES
from tsvd.transactions import TRANSACTIONS, Content

_SEGMENTS_PER_VALUE = 3
_LENGTHS = {"203": 12, "303": None}
_TIME = (
    "<DTM> <DATUMQUALIFIER>{}</DATUMQUALIFIER> <DATUM>([0-9A-Z]+)</DATUM> <FORMAT>([23]03)</FORMAT> </DTM>"
)
_VALUE = re.compile(
    "(<QTY> <QUANTITY_QUALIFIER>136</QUANTITY_QUALIFIER> <QUANTITY>([-.0-9]+)</QUANTITY> "
    f"{_TIME.format(158)} {_TIME.format(159)} </QTY> )".replace(" ", r"[ \t\n]*")
)


def fold_runs(root: Element, report: Report) -> None:
    transaction = TRANSACTIONS.get(root.findtext("BGM/NAME", ""))
    if transaction is None or transaction.content is not Content.INTERVALS:
        return
    lines = root.findall("NAD/LOC/LIN")
    registers = [line.findtext("ITEM_NUMBER", "").strip() for line in lines]
    counts = Counter(registers)
    for line, register in zip(lines, registers, strict=True):
        # The lines of one register have to be checked against each other.
        if counts[register] == 1 and (values := _plain_values(line)):
            second = line.index(next(line.iterchildren("QTY"))) + 1
            del line[second : second + len(values) - 1]
            report.folded[line] = values[1:]
            report.segments += _SEGMENTS_PER_VALUE * (len(values) - 1)


def _plain_values(line: Element) -> tuple[Decimal, ...]:
    text = etree.tostring(line, encoding="unicode", with_tail=False)
    found = _VALUE.findall(text)
    if not 1 < len(found) <= MOST_QUANTITIES or not len(found) == text.count("<QTY") == line.xpath(
        "count(QTY)"
    ):
        return ()
    spelled, numbers, starts, start_formats, ends, end_formats = zip(*found, strict=True)
    date_format, *other_formats = {*start_formats, *end_formats}
    if other_formats or starts[1:] != ends[:-1] or not text.startswith("".join(spelled), text.index("<QTY")):
        return ()
    try:
        is_plain = _follow_one_another([*starts, ends[-1]], date_format)
        return tuple(map(QUANTITY.read, numbers)) if is_plain else ()
    except BadValueError:
        return ()


def _follow_one_another(times: list[str], date_format: str) -> bool:
    first, _ = (read_bound(time, date_format) for time in (times[0], times[-1]))
    if not isinstance(first, datetime) or first.minute % 15 or is_repeated(first):
        return False
    length = _LENGTHS[date_format]
    return times == [time[:length] for time in spell_quarter_hours(first, len(times))]
