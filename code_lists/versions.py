"""Reads and restores all the rows of one code, so that a change of it can be taken back."""

from datetime import date
from typing import Any

from django.db import transaction

from code_lists.changes import Action, CodeChange
from code_lists.models import CodeList

# A code's rows in date order, as values that JSON can store.
Versions = list[dict[str, Any]]


def read(code_list: CodeList, change: CodeChange) -> Versions:
    return [
        {
            "start_date": code.start_date and code.start_date.isoformat(),
            "end_date": code.end_date and code.end_date.isoformat(),
            "description_sk": code.description_sk,
            "description_en": code.description_en,
        }
        for code in sorted(change.codes_in(code_list), key=lambda each: each.span)
    ]


@transaction.atomic
def restore(code_list: CodeList, change: CodeChange, versions: Versions) -> None:
    change.codes_in(code_list).delete()
    for version in versions:
        code_list.codes.create(item=change.item, sub_item=change.sub_item, kind=change.kind, **version)


def without_change(versions: Versions, change: CodeChange, *, day: date) -> Versions | None:
    """Work out a code's rows from before a change, when they were not kept.

    Return None if today's rows do not tell. A code that was ended is taken to have had no last day.
    """
    first = day.isoformat()
    earlier = [each for each in versions if (each["start_date"] or "") < first]
    later = versions[len(earlier) :]
    if [each["start_date"] for each in later] != ([] if change.action == Action.END else [first]):
        return None
    if change.action == Action.ADD:
        return None if later[0]["end_date"] else earlier
    if not earlier or earlier[-1]["end_date"] != first:
        return None
    return [*earlier[:-1], earlier[-1] | {"end_date": later[0]["end_date"] if later else None}]
