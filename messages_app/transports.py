"""The interface and the errors of transports, which carry a message to a supplier's system.

``ISFU_TRANSPORTS`` names one for each way.
"""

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
    """A failure of the partner or the connection, after which the whole queue waits."""


class RefusedError(SendingError):
    """The partner's final refusal of one message, which is parked so that the queue moves on."""


class Transport(Protocol):
    def __call__(self, message: Message, *, supplier: Participant, sending_id: UUID) -> None:
        """Send the message, and return once the partner has it. Every retry has the same ``sending_id``."""


def transport_for(way: str) -> Transport | None:
    """Return the way's transport, or None if the supplier fetches its messages itself."""
    path = settings.ISFU_TRANSPORTS.get(way)
    transport: Transport | None = import_string(path) if path else None
    return transport
