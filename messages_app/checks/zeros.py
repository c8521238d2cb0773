"""Recognises a message whose values are all zero. This is the one piece of advice that needs no database."""

import tsvd
from tsvd import Cause, LineKind

ALL_ZEROS = Cause(
    "all-zeros",
    "100",
    en="All the values are zero. Check that the right ones were entered.",
    sk="Všetky hodnoty sú nulové. Skontrolujte, či sú zadané tie správne.",
)


def is_all_zeros(message: tsvd.Message) -> bool:
    """Return whether a series is all zeros, or a correction's differences or new values are."""
    is_correction = bool(tsvd.TRANSACTIONS[message.transaction].corrects)
    match message:
        case tsvd.Intervals():
            return any(not any(series.values) for series in message.series)
        case tsvd.Readings() if is_correction:
            return not any(reading.consumption for reading in message.readings)
        case tsvd.Invoice() if is_correction:
            groups = (
                [line for line in message.lines if line.kind is kind]
                for kind in (LineKind.NEW, LineKind.DIFFERENCE)
            )
            return any(lines and not any(line.quantity or line.amount for line in lines) for lines in groups)
    return False
