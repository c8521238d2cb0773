"""Writes events to the operator's log once their transaction has committed."""

import logging
import pickle
import zlib
from collections.abc import Iterable, Mapping

from django.db import transaction


def log_on_commit(logger: logging.Logger, event: str, details: Iterable[Mapping[str, object]]) -> None:
    """Log a line for each of ``details`` when the transaction commits.

    ``details`` is not even evaluated if the logger's level would drop the lines.
    """
    if logger.isEnabledFor(logging.INFO):
        # Compressed, because an import keeps half a million lines until it commits.
        packed = zlib.compress(pickle.dumps(list(details)), level=1)

        def write() -> None:
            for line in pickle.loads(zlib.decompress(packed)):  # noqa: S301 (made just above)
                logger.info(event, extra=line)

        transaction.on_commit(write, robust=True)
