"""Kombu's filesystem transport, made safe for several processes and quick to respond."""

import os
import tempfile
import time
import uuid
from pathlib import Path
from typing import Any

from django.conf import settings
from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps

from portal.data_folder import make_data_folder


class Channel(filesystem.Channel):
    # Kombu keeps bindings in files for the sake of broadcasts, and can read one half written.
    # Nothing here broadcasts, so they stay in memory.
    supports_fanout = False
    get_table = virtual.Channel.get_table  # type: ignore[assignment]

    @property
    def data_folder_in(self) -> Path:
        make_data_folder()
        settings.ISFU_BROKER_DIR.mkdir(exist_ok=True)
        return settings.ISFU_BROKER_DIR

    def _put(self, queue: str, payload: dict[str, Any], **kwargs: Any) -> None:  # type: ignore[override]
        # Kombu writes under the final name, where a worker may take the file while it is still empty.
        folder = self.data_folder_in
        descriptor, draft = tempfile.mkstemp(dir=folder, suffix=".draft")
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            file.write(dumps(payload))
        Path(draft).replace(folder / f"{time.time_ns()}_{uuid.uuid4()}.{queue}.msg")


class Transport(filesystem.Transport):
    Channel = Channel
    polling_interval = 0.1

    def drain_events(self, connection: Any, timeout: float | None = None) -> None:  # type: ignore[override]
        # Celery acknowledges messages only between these calls, and takes no more until it has.
        super().drain_events(connection, timeout=self.polling_interval)
