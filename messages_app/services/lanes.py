"""The portal's ordered queues, each with its state in a ``Lane`` row."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db.models import QuerySet

from core import queues
from messages_app.models import Lane
from messages_app.transports import RetryLaterError, SendingError
from tsvd import Cause

logger = logging.getLogger(__name__)

INTERNAL = Cause(
    "internal-error",
    "999",
    en="The portal met an error of its own. OKTE finds the details in its log.",
    sk="V portáli nastala vnútorná chyba. Podrobnosti nájde OKTE vo svojom protokole.",
)


class Queue(queues.OrderedQueue[Lane]):
    """An ordered queue in which any error of a step pauses the queue, with a reason in both languages."""

    def states(self) -> QuerySet[Lane]:
        return Lane.unscoped.all()

    def work(self, step: Callable[[], bool], *, clock: queues.Clock) -> bool:
        return super().work(named_errors()(step), clock=clock)


@contextmanager
def named_errors() -> Iterator[None]:
    """Log an unforeseen error, and raise it as ``RetryLaterError``, so that the step is tried again."""
    try:
        yield
    except SendingError:
        raise
    except Exception as error:
        logger.exception("A queue met an unforeseen error")
        raise RetryLaterError(INTERNAL) from error
