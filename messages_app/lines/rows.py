"""The columns that both kinds of export share, and the type of their rows.

Programs read these files, so they are Slovak in either language, as the templates are.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import tsvd
from messages_app.workbooks.layouts import READINGS
from spreadsheets.columns import Layout

ILLEGIBLE = "Riadky sa pre chybu v správe nedajú prečítať"
REVERSAL = "Odčítanie riadka zo skoršieho exportu"


@dataclass(frozen=True, slots=True, kw_only=True)
class LineRow:
    """One row's own cells, by their columns' names, as they are while its message is in force."""

    period: tsvd.Period
    cells: Mapping[str, object] = field(default_factory=dict)
    # The figures that add up. They move to other columns, or change sign, once the message is void.
    figures: Mapping[str, Decimal | None] = field(default_factory=dict)
    note: str = ""


def template_headers(layout: Layout, *names: str) -> dict[str, str]:
    return {name: layout.column(name).header for name in names}


def unit_symbol(code: str | None) -> str | None:
    return tsvd.UNITS[code].symbol.sk if code else None


FIRST_COLUMNS = {
    **template_headers(READINGS, "transaction", "document", "point"),
    "consumer": "Odberateľ",
    **template_headers(READINGS, "first_date", "last_date"),
    "validity": "Platnosť",
}
LAST_COLUMNS = {
    "note": "Poznámka",
    **template_headers(READINGS, "original"),
    "consumer_number": "Identifikačné číslo odberateľa",
    "consumer_eic": "EIC odberateľa",
    "sender": "EIC prevádzkovateľa",
    "sender_name": "Prevádzkovateľ",
    **template_headers(READINGS, "recipient"),
    "accepted_at": "Prijaté OKTE",
    "message_id": "ID správy",
    "export": "Číslo exportu",
}
