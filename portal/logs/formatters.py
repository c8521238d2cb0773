"""Formats a log record as one line: JSON for machines, or plain for people. ``extra`` gives its fields."""

import json
import logging
import math
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from portal.logs import exceptions
from portal.logs.scrubbing import HIDDEN, SECRET_NAME, Scrubber

# Django attaches the whole request, and Celery a task's arguments and its traceback as text.
_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}
_MOST_ITEMS = 50


class _Formatter(logging.Formatter):
    def __init__(self, secrets: Iterable[str] = ()) -> None:
        super().__init__()
        self._scrub = Scrubber(secrets)
        self._is_secret: dict[str, bool] = {}

    def _fields(self, record: logging.LogRecord) -> dict[str, Any]:
        fields = {}
        for name, value in vars(record).items():
            if name not in _NOT_FIELDS:
                if name not in self._is_secret:
                    self._is_secret[name] = bool(SECRET_NAME.search(name))
                fields[name] = HIDDEN if self._is_secret[name] else self._value(value)
        return fields

    def _value(self, value: object) -> object:
        if isinstance(value, str):
            return self._scrub(str(value))
        if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
            return value
        if isinstance(value, list | tuple | set):
            return [self._value(item) for item in list(value)[:_MOST_ITEMS]]
        if isinstance(value, bytes | bytearray | memoryview):
            return HIDDEN
        return self._scrub(exceptions.summary(value) if isinstance(value, BaseException) else str(value))

    def _message(self, record: logging.LogRecord, arguments: Any) -> str:
        try:
            return self._scrub(str(record.msg) % arguments if arguments else str(record.msg))
        except (TypeError, ValueError, KeyError):
            # The logging module would print the arguments as they are.
            return self._scrub(str(record.msg))


class JsonFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "pid": record.process,
            "message": self._message(record, _without_text(record.args, error) if error else record.args),
        }
        if error:
            line["exception"] = [
                {"error": self._scrub(exceptions.summary(each)), "stack": exceptions.frames(each)}
                for each in exceptions.chain(error)
            ]
        for name, value in self._fields(record).items():
            line.setdefault(name, value)
        # As ASCII, so that no control character or line separator gets through.
        return json.dumps(line)


class PlainFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        head = f"{self.formatTime(record)} {record.levelname} {record.name}"
        fields = (f"{name}={value!r}" for name, value in self._fields(record).items())
        lines = [" ".join([head, self._message(record, record.args), *fields])]
        if record.exc_info:
            lines += (f"  {line}" for line in self._traceback(record))
        return "\n".join(map(_printable, lines))

    def _traceback(self, record: logging.LogRecord) -> list[str]:
        # A frame at a time: the whole is longer than a text may be, and a key spans lines.
        frames = self.formatException(record.exc_info or (None, None, None)).split("\n  File ")
        return "\n  File ".join(map(self._scrub, frames)).split("\n")


def _without_text(arguments: Any, error: BaseException) -> Any:
    """Return the message's arguments with each exception replaced by its summary.

    Celery and Django repeat the exception there, and its text may quote data.
    """
    if isinstance(arguments, Mapping):
        return {**arguments, "exc": exceptions.summary(error)}
    return tuple(
        exceptions.summary(each) if isinstance(each, BaseException) else each for each in arguments or ()
    )


def _printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
