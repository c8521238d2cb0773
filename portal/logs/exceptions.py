"""Describes an exception for the JSON log: its type and stack, but not data that its text may quote."""

from collections.abc import Iterator
from traceback import walk_tb

# These errors' texts describe only the machine. They go by name, since each driver has classes of its own.
_TEXT_IS_SAFE = {"ConnectionError", "ImportError", "ImproperlyConfigured", "OperationalError"}
_MOST_CAUSES = 5
_MOST_FRAMES = 30


def summary(error: BaseException) -> str:
    kind = type(error)
    name = f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")
    if _TEXT_IS_SAFE.intersection(base.__name__ for base in kind.__mro__) or (
        isinstance(error, OSError) and error.errno
    ):
        first_line = str(error).partition("\n")[0]
        return f"{name}: {first_line}"
    return name


def frames(error: BaseException) -> list[str]:
    """Return the error's stack frames as text, the innermost last."""
    return [
        f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}"
        for frame, line in walk_tb(error.__traceback__)
    ][-_MOST_FRAMES:]


def chain(error: BaseException | None) -> Iterator[BaseException]:
    """Yield the error, then what caused it."""
    for _ in range(_MOST_CAUSES):
        if error is None:
            return
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
