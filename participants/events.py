"""Lines for the operator's log about what has really happened."""

import logging
from collections.abc import Iterable, Mapping

from django.db import transaction


def log_on_commit(logger: logging.Logger, event: str, details: Iterable[Mapping[str, object]]) -> None:
    """A line for each of ``details``, which are not even worked out if the log would drop them."""
    if logger.isEnabledFor(logging.INFO):
        lines = list(details)

        def write() -> None:
            for line in lines:
                logger.info(event, extra=line)

        transaction.on_commit(write, robust=True)
