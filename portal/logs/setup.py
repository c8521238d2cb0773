"""Configures logging from ``ISFU_LOG_FORMAT`` and ``ISFU_LOG_LEVEL``."""

import logging
import os
from collections.abc import Iterable
from logging.handlers import WatchedFileHandler
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from portal.logs.formatters import JsonFormatter, PlainFormatter
from portal.logs.scrubbing import secrets_in

OWN_PACKAGES = (
    *("billing", "code_lists", "complaints", "consumers", "core", "gateway", "messages_app", "pages"),
    *("participants", "portal", "renewables", "reports", "spreadsheets", "summaries", "tariffs", "tsvd"),
    "verification",
)
_FORMATTERS = {"plain": PlainFormatter, "json": JsonFormatter}
_LEVELS = ("warning", "debug", "info", "error")


def formatter(*further_secrets: str) -> logging.Formatter:
    kind = _FORMATTERS[_choice("ISFU_LOG_FORMAT", _FORMATTERS)]
    return kind([*secrets_in(os.environ), *further_secrets])


def configuration(*, secret_key: str) -> dict[str, Any]:
    """Return Django's ``LOGGING`` setting.

    The level is for the portal's own packages. Libraries stay at warnings.
    """
    chosen, level = formatter(secret_key), _choice("ISFU_LOG_LEVEL", _LEVELS).upper()
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"chosen": {"()": lambda: chosen}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "chosen"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            **{package: {"level": level} for package in OWN_PACKAGES},
            # Celery's pool tells of a killed process here, and keeps it from the root.
            "multiprocessing": {"handlers": ["stderr"], "level": "ERROR", "propagate": False},
        },
    }


def apply_celery_options(*, loglevel: int, logfile: str | None, **_signal: Any) -> None:
    """Apply Celery's ``--loglevel`` and ``--logfile`` options.

    Celery itself leaves logging alone once its signal has a receiver.
    """
    root = logging.getLogger()
    root.setLevel(loglevel)
    if logfile:
        handler = WatchedFileHandler(logfile, encoding="utf-8")
        handler.setFormatter(root.handlers[0].formatter if root.handlers else formatter())
        root.handlers = [handler]


def _choice(variable: str, choices: Iterable[str]) -> str:
    """Return the environment variable's value, which must be among ``choices``. The first is the default."""
    allowed = list(choices)
    value = os.environ.get(variable, "").lower() or allowed[0]
    if value not in allowed:
        raise ImproperlyConfigured(f"{variable} must be one of {', '.join(allowed)}, not {value!r}.")
    return value
