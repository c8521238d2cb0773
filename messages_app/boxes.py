"""The lists of sent and of received messages, as their pages and their exports search them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from messages_app import selectors
from messages_app.filters import ReceivedFilter, SentFilter
from messages_app.models import Message
from messages_app.tables import ReceivedTable, SentTable
from pages.tables import Table
from participants.access import ActingRequest
from participants.actors import Actor
from spreadsheets.exports.exporters import ExportRequest


@dataclass(frozen=True)
class Box:
    title: StrOrPromise
    messages: Callable[[Actor], QuerySet[Message]]
    filter_class: Any
    table_class: type[Table]

    def search(self, query: QueryDict, request: ActingRequest | ExportRequest) -> Any:
        return self.filter_class(query, queryset=self.messages(request.actor), request=request)


BOXES = {
    "sent": Box(_("Sent messages"), selectors.sent, SentFilter, SentTable),
    "received": Box(_("Received messages"), selectors.received, ReceivedFilter, ReceivedTable),
}
