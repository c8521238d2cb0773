"""Indexes that only PostgreSQL has. SQLite, which holds a demo, goes without them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from django.db import migrations, models

# A shorter text has no trigram to look up.
SHORTEST_INDEXED = 3


class _PostgresqlIndex(models.Index, ABC):
    """An index that is created on PostgreSQL only. Django's own classes for these fail on SQLite."""

    @abstractmethod
    def _definition(self, table: str) -> str: ...

    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **options: Any) -> Any:
        return self._definition(model._meta.db_table) if _is_postgresql(schema_editor) else ""

    def remove_sql(self, model: Any, schema_editor: Any, **options: Any) -> Any:
        return super().remove_sql(model, schema_editor, **options) if _is_postgresql(schema_editor) else ""


class TrigramIndex(_PostgresqlIndex):
    """A trigram index, which speeds up ``contains`` lookups.

    ``keys`` gives the SQL for a field that is searched in another form.
    """

    # New rows wait in a list that every search reads through. The usual 4 MB would take it 10 ms.
    _PENDING_KILOBYTES = 1024

    def __init__(self, *, fields: Sequence[str], name: str, keys: Mapping[str, str] | None = None) -> None:
        super().__init__(fields=list(fields), name=name)
        self.keys = dict(keys or {})

    def deconstruct(self) -> Any:
        path, arguments, options = super().deconstruct()
        return path, arguments, options | ({"keys": self.keys} if self.keys else {})

    def _definition(self, table: str) -> str:
        keys = ", ".join(f"{self.keys.get(name, name)} gin_trgm_ops" for name in self.fields)
        return (
            "CREATE EXTENSION IF NOT EXISTS pg_trgm; "
            f"CREATE INDEX {self.name} ON {table} USING gin ({keys}) "
            f"WITH (gin_pending_list_limit = {self._PENDING_KILOBYTES})"
        )


class TimeIndex(_PostgresqlIndex):
    """A BRIN index for a timestamp that grows as rows are added.

    It keeps only the range of times in each megabyte of the table, and so costs little.
    """

    def _definition(self, table: str) -> str:
        [column] = self.fields
        return f'CREATE INDEX {self.name} ON {table} USING brin ("{column}") WITH (autosummarize = on)'


def _is_postgresql(schema_editor: Any) -> bool:
    return bool(schema_editor.connection.vendor == "postgresql")


def without_prefix_index(table: str, column: str) -> migrations.RunPython:
    """Return a migration step that drops a column's unused ``startswith`` index.

    On PostgreSQL, Django adds that second index to every unique text column.
    """

    def drop(apps: Any, schema_editor: Any) -> None:
        if _is_postgresql(schema_editor):
            name = schema_editor._create_index_name(table, [column], suffix="_like")
            schema_editor.execute(f"DROP INDEX IF EXISTS {name}")

    return migrations.RunPython(drop, migrations.RunPython.noop)
