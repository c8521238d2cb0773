"""A database constraint against overlapping periods, which Django itself has only for PostgreSQL."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

# A row as a rectangle of its point and its days, which PostgreSQL indexes three times as fast as two ranges.
# Rectangles that touch count as overlapping, so each stops half a step short.
_BOX = (
    "box(point(point_id, start_date - DATE '0001-01-01'), "
    "point(point_id + 0.5, coalesce(end_date, DATE '10000-01-01') - DATE '0001-01-01' - 0.5))"
)


class NoOverlapPerPoint(models.BaseConstraint):
    """Forbids overlaps among the half-open periods, ``start_date`` to ``end_date``, of one ``point``.

    PostgreSQL gets an exclusion constraint and SQLite a pair of triggers.
    """

    default_violation_error_message = _("The period overlaps another one of the same metering point.")

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        # Called whenever the table is created. SQLite does that, dropping the triggers, to alter it.
        schema_editor.deferred_sql.extend(self._statements(model, schema_editor))
        return None

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        [statement] = self._statements(model, schema_editor)
        return statement

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return f"ALTER TABLE {model._meta.db_table} DROP CONSTRAINT {self.name}"

    def _statements(self, model: Any, schema_editor: BaseDatabaseSchemaEditor) -> list[str]:
        table = model._meta.db_table
        if schema_editor.connection.vendor == "postgresql":
            return [f"ALTER TABLE {table} ADD CONSTRAINT {self.name} EXCLUDE USING gist ({_BOX} WITH &&)"]
        table = table.removeprefix("new__")  # SQLite's name for a table while it is rebuilt
        return [
            f"CREATE TRIGGER IF NOT EXISTS {self.name}_{event} AFTER {event} ON {table} "  # noqa: S608
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE point_id = NEW.point_id AND id != NEW.id "
            "AND (end_date IS NULL OR end_date > NEW.start_date) "
            "AND (NEW.end_date IS NULL OR start_date < NEW.end_date)) "
            f"BEGIN SELECT RAISE(ABORT, '{self.name}'); END"
            for event in ("insert", "update")
        ]

    def validate(self, model: Any, instance: Any, exclude: Any = None, using: str = DEFAULT_DB_ALIAS) -> None:
        if instance.point_id is None or instance.start_date is None:
            return
        others = model._default_manager.using(using).filter(
            Q(end_date=None) | Q(end_date__gt=instance.start_date), point_id=instance.point_id
        )
        if instance.end_date:
            others = others.filter(start_date__lt=instance.end_date)
        if others.exclude(pk=instance.pk).exists():
            raise ValidationError(self.get_violation_error_message())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NoOverlapPerPoint) and other.name == self.name
