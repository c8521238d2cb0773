"""Loads the lists in ``fixtures/code_lists/``, each once in the life of a database."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps as installed_apps
from django.apps.registry import Apps
from django.conf import settings
from django.db import connections, transaction


def load_new_lists(*, using: str, apps: Apps = installed_apps, **signal: Any) -> None:
    """Load the shipped lists that this database has not had yet, on ``post_migrate``.

    A list is named after its file, and once loaded it is OKTE's to change.
    """
    try:
        loaded, lists, codes = (
            apps.get_model("code_lists", name) for name in ("LoadedFixture", "CodeList", "Code")
        )
    except LookupError:
        return  # The database was migrated to a point before this app.
    if loaded._meta.db_table not in connections[using].introspection.table_names():
        return  # The same, seen from a flush, which does not know the migrations' state.
    for path in sorted((settings.ASSETS_DIR / "fixtures" / "code_lists").glob("*.csv")):
        with transaction.atomic(using):
            _, is_new = loaded.objects.using(using).get_or_create(name=path.stem)
            if is_new and not lists.objects.using(using).filter(name=path.stem).exists():
                code_list = lists.objects.using(using).create(name=path.stem, is_regional=True)
                codes.objects.using(using).bulk_create(
                    codes(code_list=code_list, **row) for row in _rows(path)
                )


def _rows(path: Path) -> Iterator[dict[str, str]]:
    """Yield a row for each code in a fixture file.

    Items that mean the same share a line of the file, with spaces between them.
    """
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter=";"):
            for item in row["item"].split(" "):
                yield row | {"item": item}
