"""Finds the messages whose lines are exported: those of a search, and the new ones among them."""

from dataclasses import dataclass
from typing import Any, Self

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import QueryDict

import tsvd
from messages_app import bodies, scoping, selectors
from messages_app.boxes import BOXES
from messages_app.lines.table import LineTable
from messages_app.models import ExportedMessage, LineExport, Message, Validity
from participants.access import ActingRequest
from participants.actors import Actor
from spreadsheets.exports.exporters import ExportRequest
from spreadsheets.exports.searches import in_words, require_valid

# The criteria that say what a message is about, as opposed to when it came or what has become of it.
_SUBJECT = ("type", "point", "partner", "document", "first_day", "last_day")
_AMENDMENTS = tsvd.codes_where(lambda kind: kind.amends)


@dataclass(frozen=True)
class LineSearch:
    """What a search finds, and the search in words."""

    found: QuerySet[Message]
    # What its criteria of subject alone find. A search for what is in force, or for what came today, cannot
    # find the old invoice that has just been cancelled, and yet must take it back.
    of_subject: QuerySet[Message]
    description: str

    @classmethod
    def of_search(cls, query: QueryDict, request: ActingRequest | ExportRequest) -> Self:
        """Read the search of a list. It may raise ``InvalidSearchError``."""
        box = BOXES[box_of(request.actor)]
        search = box.search(query, request)
        require_valid(search.form)
        subject = QueryDict(mutable=True)
        subject.update({name: query.get(name, "") for name in _SUBJECT if name in query})
        return cls(search.qs, box.search(subject, request).qs, in_words(search.form, box.title))

    @classmethod
    def of_month(cls, month: tsvd.Period | None, actor: Actor) -> Self:
        """Select the messages of a month, or with none all."""
        box = BOXES[box_of(actor)]
        if month is None:
            return cls(box.messages(actor), box.messages(actor), str(box.title))
        found = selectors.of_month(box.messages(actor), month)
        return cls(found, found, f"{box.title}; {month.start_date:%Y-%m}")


def box_of(actor: Actor) -> str:
    """Return the list that holds the actor's invoices and readings."""
    return "sent" if actor.side is tsvd.Side.OPERATOR else "received"


def with_lines(table: LineTable, selection: LineSearch) -> QuerySet[Message]:
    """Return the selected messages that have the table's kind of line, oldest first."""
    found = selection.found.filter(transaction__in=table.codes)
    return (
        found.select_related(None).select_related("sender").prefetch_related(bodies.prefetch()).order_by("pk")
    )


def new_messages(table: LineTable, selection: LineSearch, actor: Actor) -> QuerySet[Any]:
    """Return the messages that the company's next export would hold, with ``was_in_force`` as last exported.

    They are those that no export holds yet, and those that have entered or left the balance since theirs.
    """
    last = ExportedMessage.unscoped.filter(message=OuterRef("pk"), side=actor.side, is_latest=True)
    was_in_force = Exists(last.filter(validity=Validity.IN_FORCE))
    in_force = Validity.IN_FORCE.condition
    added = selection.found.filter(transaction__in=table.codes).filter(
        ~Exists(last) | in_force & ~was_in_force
    )
    # A cancellation or a correction takes its original along, whatever that one's type and number.
    amended = Q(point_eic__in=added.filter(transaction__in=_AMENDMENTS).order_by().values("point_eic"))
    own = scoping.sent_by(actor) if actor.side is tsvd.Side.OPERATOR else scoping.delivered_to(actor)
    void = own.filter(~Q(standing=Validity.IN_FORCE), was_in_force, transaction__in=table.codes)
    taken_back = void.filter(Exists(selection.of_subject.filter(pk=OuterRef("pk"))) | amended)
    keys = added.order_by().values("pk").union(taken_back.values("pk"), all=True)
    return Message.unscoped.filter(pk__in=keys).annotate(was_in_force=was_in_force).order_by("pk")


def exports(table: LineTable, actor: Actor) -> QuerySet[LineExport]:
    """Return the company's exports of new lines, the latest first."""
    own = LineExport.visible_to(actor).filter(kind=table.kind)
    return own.select_related("created_by", "downloaded_by").order_by("-number")


def entries_of(export: LineExport) -> QuerySet[ExportedMessage]:
    entries = ExportedMessage.unscoped.filter(export=export)
    entries = entries.select_related("message__sender").prefetch_related(bodies.prefetch("message__body"))
    return entries.order_by("pk")
