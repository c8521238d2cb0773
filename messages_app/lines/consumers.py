"""Finds the consumers that a batch of messages is about, with one query."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import tsvd
from consumers.models import Assignment
from consumers.selectors.names import consumer_name
from core.bulk import among
from messages_app.models import Message
from participants.actors import Actor

_Cells = dict[str, str]


class Consumers:
    """The consumers that the messages' recipients have assigned to their OOM, as the actor may see them."""

    def __init__(self, actor: Actor, messages: Sequence[Message]) -> None:
        self._assigned: defaultdict[tuple[str, str], list[tuple[tsvd.Period, _Cells]]] = defaultdict(list)
        assignments = (
            Assignment.visible_to(actor)
            .filter(point__eic__in=among({message.point_eic for message in messages}))
            .annotate(name=consumer_name())
            .order_by("-start_date")
        )
        for point, supplier, start_date, end_date, name, number, eic in assignments.values_list(
            "point__eic",
            "supplier__eic",
            "start_date",
            "end_date",
            "name",
            "consumer__number",
            "consumer__eic",
        ):
            cells = {"consumer": name}
            # An operator sees a consumer's name and no other detail.
            if actor.side is tsvd.Side.SUPPLIER:
                cells |= {"consumer_number": number, "consumer_eic": eic}
            self._assigned[point, supplier].append((tsvd.Period(start_date, end_date or date.max), cells))

    def cells(self, message: Message, period: tsvd.Period) -> _Cells:
        """Return the cells of the last consumer within the period."""
        assigned = self._assigned[message.point_eic, message.recipient_eic]
        return next((cells for days, cells in assigned if days.overlaps(period)), {})
