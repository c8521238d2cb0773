"""Sorting a long list by the partner's name, which is in no index of the messages."""

from itertools import groupby
from operator import itemgetter

from django.db.models import QuerySet

from core.batches import BATCH_SIZE
from core.queries import distinct_values
from messages_app.models import Message
from participants.models import Participant

# Up to this many rows, a plain sort is fast enough.
_FEW = 2_000


def first_by_partner(
    rows: QuerySet[Message], count: int, *, is_sent: bool, descending: bool
) -> QuerySet[Message]:
    """Narrow the rows to those that may be among the first ``count`` by the partner's name.

    It queries one partner after another until it has enough.
    """
    if count > BATCH_SIZE or not rows.values_list("pk")[_FEW : _FEW + 1]:
        return rows
    sign = "-" if descending else ""
    column, key = ("recipient_eic", "eic") if is_sent else ("sender_id", "id")

    def first_of(partners: list[object], most: int) -> list[int]:
        theirs = rows.filter(**{f"{column}__in": partners}).order_by(f"{sign}pk")
        return list(theirs.values_list("pk", flat=True)[:most])

    used = set(distinct_values(Message, column))
    names = dict(Participant.objects.order_by(f"{sign}name").values_list(key, "name"))
    ids: list[int] = []
    for _name, namesakes in groupby((each for each in names.items() if each[0] in used), itemgetter(1)):
        ids += first_of([partner for partner, _name in namesakes], count - len(ids))
        if len(ids) == count:
            break
    # A recipient that is not registered has no name, and databases differ on which end that belongs to.
    return rows.filter(pk__in=ids + first_of([*used - names.keys()], count))
