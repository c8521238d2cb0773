"""Gives a dispute's expected values to the entry form's question about numbers such as ``1,250``."""

from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from django.utils.html import format_html
from django.utils.translation import gettext as _

from messages_app.entry import decimal_marks
from messages_app.entry.typed import Typed

_NUMBER_FIELDS = ("quantity-", "price-")


def expected_values(data: Mapping[str, Any]) -> Typed:
    """Return the posted quantities and prices, each as a row of its own."""
    return Typed(rows=[{"quantity": data.get(name, "").strip()} for name in _names(data)])


def answered(data: QueryDict) -> QueryDict:
    """Return the posted form with its numbers rewritten, if the button pressed answers the question."""
    answer = data.get("action", "")
    if answer not in decimal_marks.ANSWERS:
        return data
    rewritten = data.copy()
    for name, row in zip(
        _names(data), decimal_marks.answered(expected_values(data), answer).rows, strict=True
    ):
        rewritten[name] = row["quantity"]
    return rewritten


def question_html(data: QueryDict) -> str:
    question = decimal_marks.question_html(expected_values(data))
    return question and format_html(
        '{}<p class="form-text">{}</p>', question, _("Your answer sends the form.")
    )


def _names(data: Mapping[str, Any]) -> list[str]:
    return [name for name in data if name.startswith(_NUMBER_FIELDS)]
