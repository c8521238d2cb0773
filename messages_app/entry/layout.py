"""Prepares an entry form for its template: each field with what was typed and what is wrong."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

import tsvd
from code_lists.selectors import CodeBook, code_book
from code_lists.suggestions import item_name, type_ahead
from messages_app.entry.kinds import LINE_PERIOD, EntryKind
from messages_app.entry.typed import Typed
from pages import formats
from participants.actors import Actor
from participants.selectors import suppliers
from spreadsheets.columns.layouts import REQUIRED
from spreadsheets.grids import Field, Line

_LEAST_ROWS = 3
_MOST_ERRORS_AT_A_FIELD = 20


def form_context(
    kind: EntryKind, typed: Typed, findings: Sequence[tsvd.Finding], *, actor: Actor
) -> dict[str, Any]:
    """Return the context of ``messages_app/entry.html``."""
    errors: defaultdict[tuple[int | None, str], list[str]] = defaultdict(list)
    for finding in dict.fromkeys(findings):
        if finding.is_error:
            # At its field, a missing value needs no name.
            text = _("Fill this in.") if finding.cause == REQUIRED.name else formats.text(finding.text)
            row = finding.place.row
            if row and not kind.grid:
                row, text = None, _("Line %(row)s: %(text)s") % {"row": row, "text": text}
            errors[row, finding.place.header].append(text)
    has_errors, book = bool(errors), code_book(actor.participant.eic)

    def field(name: str, cells: dict[str, str], row: int | None) -> Field:
        return Field(
            kind.column(name), cells.get(name, ""), errors.pop((row, name), [])[:_MOST_ERRORS_AT_A_FIELD]
        )

    def line(cells: dict[str, str], row: int) -> Line:
        return Line([field(name, cells, row) for name in kind.grid], item_name(book, cells))

    rows = [*typed.rows, *[{}] * max(1, _LEAST_ROWS - len(typed.rows))]
    return {
        "kind": kind,
        "types": [tsvd.TRANSACTIONS[code] for code in kind.codes],
        "head": {name: field(name, typed.head, None) for name in kind.head},
        "lines": [line(cells, number) for number, cells in enumerate(rows, 1)],
        "blank_line": line({}, 0),
        "line_period": LINE_PERIOD,
        "has_errors": has_errors,
        # Whatever has no field of its own; it comes last, after the fields have taken theirs.
        "other_errors": [text for texts in errors.values() for text in texts],
        "suppliers": suppliers().values_list("eic", "name"),
        "suggestions": _suggestions(kind, book),
        "names_url": reverse("code_lists:item_names") if book and kind.has_items else "",
    }


def _suggestions(kind: EntryKind, book: CodeBook | None) -> dict[str, list[tuple[str, str]]]:
    """Return the type-ahead values of each column that has them, with their meanings."""
    codes = type_ahead(book, today=timezone.localdate())
    units = [(unit, "") for unit in kind.column("unit").drop_down]
    return {"unit": units} | {name: codes[name] for name in kind.grid if name in codes}
