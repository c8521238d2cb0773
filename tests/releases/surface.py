"""Describes what a program can build on, and says where a later version no longer keeps to it."""

import ast
import csv
import inspect
import io
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.core.management import get_commands, load_command_class
from django.db import models
from django.urls import URLResolver, get_resolver
from django.utils.module_loading import import_string

from messages_app.catalogue import LAYOUTS
from portal.celery import app as celery_app
from tests.market import downloaded

ROOT = Path(__file__).parents[2]
FOLDER = Path(__file__).with_name("surfaces")
PACKAGES = sorted(marker.parent.name for marker in ROOT.glob("*/py.typed"))

REPORTS = (
    *("completeness", "completeness/gaps", "volumes", "volumes/messages", "delivery"),
    *("refusals", "refusals/rows", "complaints"),
)
EXPORTS = [
    ("pds", "/messages/sent/export.csv"),
    ("dod", "/messages/received/export.csv"),
    ("dod", "/messages/{curve}/values.csv"),
    ("dod", "/complaints/export.csv"),
    ("dod", "/code-lists/{code_list}/export.csv"),
    ("okte", "/statements/export.csv"),
    ("dod", "/reports/consumption/?format=csv"),
    ("dod", "/reports/consumption/consumers/?format=csv"),
    *((user, f"/reports/{name}/?format=csv") for name in REPORTS for user in ("pds", "dod", "okte")),
]


def source_files():
    for package in PACKAGES:
        yield from sorted(path for path in (ROOT / package).rglob("*.py") if "migrations" not in path.parts)


def modules():
    """Each module's public names, with the parameters of those that are called."""
    found = {}
    for path in source_files():
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        module, found[name] = import_module(name), {}
        for public in sorted({*_defined_in(path), *getattr(module, "__all__", ())}):
            value = getattr(module, public)
            found[name][public] = parameters(value)
            if inspect.isclass(value) and value.__module__ == name:
                for member in _members(value):
                    found[name][f"{public}.{member}"] = parameters(look_up(value, member))
    return found


def _defined_in(path):
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names = [node.name]
        else:
            targets = getattr(node, "targets", [getattr(node, "target", ast.Pass())])
            names = [each.id for target in targets for each in ast.walk(target) if isinstance(each, ast.Name)]
            names = [name for name in names if name[0].isupper()]
        yield from (name for name in names if not name.startswith("_"))


def _members(cls):
    if issubclass(cls, Enum):
        return list(cls.__members__)
    kinds = (property, classmethod, staticmethod)
    own = [name for name, value in vars(cls).items() if inspect.isfunction(value) or isinstance(value, kinds)]
    fields = [field.name for field in cls._meta.fields] if issubclass(cls, models.Model) else []
    return sorted(name for name in {*own, *fields} if not name.startswith("_"))


def look_up(owner, dotted):
    for name in dotted.split("."):
        owner = getattr(owner, name)
    return owner


def parameters(value):
    """Such as `a b= *rest c`, where `=` marks a default. None for what the project does not declare."""
    is_tuple = inspect.isclass(value) and hasattr(value, "_fields")
    routine = value.__init__ if inspect.isclass(value) and not is_tuple else value
    is_declared = is_tuple or inspect.isfunction(routine) or inspect.ismethod(routine)
    if not is_declared or routine.__module__.partition(".")[0] not in PACKAGES:
        return None
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else None)
        for each in inspect.signature(value).parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=None", "=").replace(",", "")


def takes_every_call(old, new):
    """Whether each call that fits the parameters `old` fits `new`, and means the same there."""
    (old_places, old_names), (new_places, new_names) = _parted(old), _parted(new)
    return (
        new_places[: len(old_places)] == old_places
        and all(name in new_names for name in old_names)
        and all(is_optional or old_names.get(name) is False for name, is_optional in new_names.items())
    )


def _parted(text):
    """The names that a position can fill, and for every name whether a call may leave it out."""
    words = [word for word in text.split() if word != "/"]
    places = [word.rstrip("=") for word in " ".join(words).partition("*")[0].split()]
    return places, {word.rstrip("="): word[0] == "*" or word[-1] == "=" for word in words if word != "*"}


def routes(resolver=None, path="/", namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if not isinstance(entry, URLResolver):
            yield f"{namespace}{entry.name} {path}{entry.pattern}"
        elif entry.namespace != "admin":
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry, f"{path}{entry.pattern}", inner)


def commands():
    for name in sorted(name for name, app in get_commands().items() if app in PACKAGES):
        for action in load_command_class(get_commands()[name], name).create_parser("isfu", name)._actions:
            for flag in action.option_strings or [f"<{action.dest}>"]:
                yield f"{name} {flag}"
                yield from (f"{name} {flag} {choice}" for choice in action.choices or ())


def tasks():
    celery_app.loader.import_default_modules()
    own = {name: task for name, task in celery_app.tasks.items() if name.partition(".")[0] in PACKAGES}
    return {name: parameters(task.run) for name, task in sorted(own.items())}


def setting_names():
    source = "".join(path.read_text() for path in source_files() if path.is_relative_to(ROOT / "portal"))
    read = re.findall(r'"(ISFU_[A-Z_0-9]+|DATABASE_URL|CELERY_BROKER_URL)"', source)
    declared = (name for name in dir(settings) if name.startswith("ISFU_"))
    return sorted({*(f"variable {name}" for name in read), *(f"setting {name}" for name in declared)})


def export_columns(client_of, ids):
    """The headers in their order, which a program may count on. `ids` is the role table's fixture."""
    found = {}
    for language in ("en", "sk"):
        for user, url in EXPORTS:
            content = downloaded(client_of(user, language=language).get(url.format(**ids)))
            headers = next(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))
            found[f"{language} {user} {url}"] = " | ".join(headers)
    for kind in ("consumers", "category-check"):
        found[kind] = " | ".join(import_string(settings.ISFU_EXPORTERS[kind])().headers)
    return found


def named_columns():
    """The columns of the templates and of the admin's files, which are known by name in any order."""
    for name, layout in LAYOUTS.items():
        yield from (f"{name}: {column.header}" for column in layout.columns)
    for model in filter(admin.site.is_registered, apps.get_models()):
        for resource in getattr(admin.site.get_model_admin(model), "resource_classes", ()):
            yield from (f"{model._meta.label}: {header}" for header in resource().get_export_headers())


def lists():
    """The parts of the surface that are a plain list, to which a later version may only add."""
    return {
        "routes": sorted(routes()),
        "commands": list(commands()),
        "settings": setting_names(),
        "columns": sorted(set(named_columns())),
    }
