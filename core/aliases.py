"""Keeps released import paths working, with a ``DeprecationWarning``. ``core.moved`` is their table."""

import inspect
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from core.moved import MOVED


def install() -> None:
    """Start serving the old paths. Each package that has any calls this when it is imported."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def _parted(path: str) -> tuple[str, str]:
    module, _, name = path.partition(":")
    return module, name


_MODULES = {old: new for old, new in MOVED.items() if ":" not in old}
# The moved names, grouped by the module in which each old name is looked up today.
_NAMES: dict[str, dict[str, str]] = {}
for _old in MOVED.keys() - _MODULES.keys():
    _module, _name = _parted(_old)
    _NAMES.setdefault(_MODULES.get(_module, _module), {})[_name] = _old


def _warn(old: str) -> None:
    """Warn at the caller's line, unless that is in a released migration, which can never be edited."""
    frame, level = inspect.currentframe(), 1
    while frame and (caller := frame.f_globals.get("__name__", "")).startswith((__name__, "importlib")):
        # `warnings` itself passes over the frames of the import machinery.
        level += not caller.startswith("importlib._bootstrap")
        frame = frame.f_back
    if frame is None or ".migrations." not in caller:
        text = f"{old} has moved to {MOVED[old]}.".replace(":", ".")
        warnings.warn(text, DeprecationWarning, stacklevel=level)


def _former_name(module: str, name: str) -> Any:
    if (old := _NAMES[module].get(name)) is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    _warn(old)
    new_module, new_name = _parted(MOVED[old])
    return getattr(import_module(new_module), new_name)


class _MovedModuleLoader(Loader):
    """Loads an old module path as the new module itself, so that both paths share one state."""

    def exec_module(self, module: ModuleType) -> None:
        _warn(module.__name__)
        sys.modules[module.__name__] = import_module(_MODULES[module.__name__])


class _FormerNamesLoader(Loader):
    """Loads a module in the usual way, and lets it answer to the names that it used to have."""

    def __init__(self, usual: Loader) -> None:
        self._usual = usual

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_former_name, module.__name__)
        self._usual.exec_module(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in _MODULES:
            return ModuleSpec(name, _MovedModuleLoader())
        if name in _NAMES and (spec := PathFinder.find_spec(name, path)) and spec.loader:
            spec.loader = _FormerNamesLoader(spec.loader)
            return spec
        return None


_FINDER = _Finder()
