"""Lines for the operator's log about what has really happened."""

import logging
import pickle
import zlib
from collections.abc import Iterable, Mapping

from django.db import transaction


def log_on_commit(logger: logging.Logger, event: str, details: Iterable[Mapping[str, object]]) -> None:
    """A line for each of ``details``, which are not even worked out if the log would drop them."""
    if logger.isEnabledFor(logging.INFO):
        # An import keeps half a million of them until it commits.
        packed = zlib.compress(pickle.dumps(list(details)), level=1)

        def write() -> None:
            for line in pickle.loads(zlib.decompress(packed)):  # noqa: S301 (made just above)
                logger.info(event, extra=line)

        transaction.on_commit(write, robust=True)
