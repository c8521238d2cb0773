"""gunicorn for two cores, behind nginx. An option on the command line overrides its line here."""

import logging
from typing import Any

from gunicorn.glogging import Logger

from portal.logs.setup import formatter


class _PortalLogger(Logger):
    """gunicorn's own lines, in the portal's format."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        logging.captureWarnings(True)
        for handler in self.error_log.handlers:
            handler.setFormatter(formatter())


wsgi_app = "portal.wsgi"
bind = "127.0.0.1:8000"

# A process for each core. Its threads fill the waits for the database, each on a connection of its own.
worker_class = "gthread"
workers = 2
threads = 4

timeout = 120
graceful_timeout = 30
control_socket_disable = True
logger_class = _PortalLogger
