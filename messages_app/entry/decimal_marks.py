"""Asks once whether a form's numbers such as ``20,496`` are decimals or thousands, and rewrites them."""

from collections.abc import Sequence

from django.template.loader import render_to_string

from messages_app.entry.typed import Typed
from spreadsheets.cells import shown
from spreadsheets.columns.numbers import AMBIGUOUS, could_be_thousands
from tsvd import Finding

AS_DECIMALS, AS_THOUSANDS = ANSWERS = ("as-decimals", "as-thousands")


def question_html(typed: Typed) -> str:
    """Returns the question about the first mark that is in doubt, or nothing."""
    doubted = _doubted(typed)
    if not doubted:
        return ""
    example = doubted[0]
    context = {
        "example": example,
        "count": len(doubted),
        "decimals": _as_decimals(example, _readable_mark(typed)),
        "thousands": _as_thousands(example),
    }
    return render_to_string("messages_app/entry/mark_question.html", context)


def answered(typed: Typed, answer: str) -> Typed:
    """Returns the form with those numbers written so that they are read as the clerk has said."""
    doubted, mark = set(_doubted(typed)), _readable_mark(typed)

    def rewrite(cell: str) -> str:
        if cell not in doubted:
            return cell
        return _as_decimals(cell, mark) if answer == AS_DECIMALS else _as_thousands(cell)

    return typed.with_numbers(rewrite)


def without_repeats(findings: Sequence[Finding]) -> list[Finding]:
    """Keeps only the first finding about an ambiguous decimal mark: one question covers them all."""
    first = next((each for each in findings if each.cause == AMBIGUOUS.name), None)
    return [each for each in findings if each.cause != AMBIGUOUS.name or each is first]


def _either_way(typed: Typed) -> list[str]:
    return [cell for cell in typed.numbers() if could_be_thousands(shown(cell))]


def _doubted(typed: Typed) -> list[str]:
    """Returns the refused numbers that have the same mark as the first of them."""
    refused = [cell for cell in _either_way(typed) if _mark_of(cell) not in typed.notation.decimal_marks()]
    return [cell for cell in refused if _mark_of(cell) == _mark_of(refused[0])]


def _readable_mark(typed: Typed) -> str:
    """Returns the mark that the form reads as decimal, unless the answer "decimals" casts doubt on it.

    Beside a decimal ``20,496``, a ``1.500`` may well be thousands, and so gets a question of its own.
    """
    mark = typed.notation.decimal_marks()
    return "" if any(_mark_of(cell) == mark for cell in _either_way(typed)) else mark


def _mark_of(cell: str) -> str:
    return "," if "," in cell else "."


def _as_decimals(cell: str, readable_mark: str) -> str:
    whole, mark, rest = shown(cell).partition(_mark_of(cell))
    # A fourth decimal place proves the mark.
    return f"{whole}{readable_mark}{rest}" if readable_mark else f"{whole}{mark}{rest[:3]}0{rest[3:]}"


def _as_thousands(cell: str) -> str:
    return cell.replace(_mark_of(cell), "")
