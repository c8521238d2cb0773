"""What carries a message to a supplier's system. ``ISFU_TRANSPORTS`` names one for each way."""

from typing import Protocol
from uuid import UUID

from django.conf import settings
from django.utils.module_loading import import_string

import tsvd
from core.queues import StepError
from messages_app.models import Message
from participants.models import Participant


class SendingError(StepError):
    def __init__(self, cause: tsvd.Cause, **values: object) -> None:
        self.text = cause.error(**values).text
        super().__init__(self.text.en)

    @property
    def stored(self) -> dict[str, str]:
        return {"en": self.text.en, "sk": self.text.sk}


class RetryLaterError(SendingError):
    """The trouble is with the partner or the connection, so the whole queue waits."""


class RefusedError(SendingError):
    """The partner will never take this one message, so it is parked and the queue moves on."""


class Transport(Protocol):
    def __call__(self, message: Message, *, supplier: Participant, sending_id: UUID) -> None:
        """Returns once the partner has the message. Every retry has the same ``sending_id``."""


def transport_for(way: str) -> Transport | None:
    """None for a way in which the supplier comes for its messages."""
    path = settings.ISFU_TRANSPORTS.get(way)
    transport: Transport | None = import_string(path) if path else None
    return transport
