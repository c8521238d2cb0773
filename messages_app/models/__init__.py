from messages_app.models.drafts import Draft
from messages_app.models.handovers import Attempt, Batch, Handover, Route, Way
from messages_app.models.lanes import Lane
from messages_app.models.line_exports import ExportedMessage, LineExport
from messages_app.models.marks import InvoiceMark
from messages_app.models.messages import Body, Channel, Delivery, Message, Outbox, Standing, Validity

__all__ = [
    "Attempt",
    "Batch",
    "Body",
    "Channel",
    "Delivery",
    "Draft",
    "ExportedMessage",
    "Handover",
    "InvoiceMark",
    "Lane",
    "LineExport",
    "Message",
    "Outbox",
    "Route",
    "Standing",
    "Validity",
    "Way",
]
