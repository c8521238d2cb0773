"""Warns of negative consumption in XML. Rows of a form or a workbook are checked as they are read."""

from collections.abc import Sequence

import tsvd
from messages_app.submissions import Verdict
from messages_app.workbooks.parts import in_words

NEGATIVE_CONSUMPTION = tsvd.Cause(
    "negative-consumption",
    "100",
    en="Register {register} has a negative consumption, {value}. Check it: a register counts energy in one "
    "direction.",
    sk="Register {register} má zápornú spotrebu {value}. Skontrolujte ju: register meria energiu v jednom "
    "smere.",
)


def check_signs(verdicts: Sequence[Verdict]) -> None:
    """Warns once for each register. A cancellation repeats what was sent, however wrong that was."""
    for verdict in verdicts:
        if verdict.submission.xml is None or verdict.document.kind.cancels:
            continue
        match verdict.message:
            case tsvd.Readings(readings=readings):
                lowest = [(each.register, each.consumption) for each in readings]
            case tsvd.Intervals(series=series):
                lowest = [(each.register, min(each.values)) for each in series if each.values]
            case _:
                continue
        for register, value in lowest:
            if value < 0:
                verdict.warn(NEGATIVE_CONSUMPTION, "consumption", register=register, value=in_words(value))
