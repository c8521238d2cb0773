"""Checks of what a command needs before it can start. Each error says how to get it."""

from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor


class NotSetUpError(CommandError):
    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=2)


def require_database() -> None:
    """Raise `NotSetUpError` unless the database answers and is migrated. Creates nothing."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite" and not Path(name).is_file():
        raise NotSetUpError(
            f"There is no database at {name} yet. Run `isfu demo --no-serve` or `isfu migrate`, "
            "or set ISFU_DATA_DIR or DATABASE_URL."
        )
    require_connection()
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise NotSetUpError("The database is not up to date. Run `isfu migrate`.")


def require_connection() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        reason = str(error).partition("\n")[0]
        raise NotSetUpError(f"The database does not answer ({reason}). Check DATABASE_URL.") from error


def has_secret_key() -> bool:
    try:
        return bool(settings.SECRET_KEY)
    except ImproperlyConfigured:
        return False


def require_secret_key() -> None:
    if not has_secret_key():
        raise NotSetUpError(
            "There is no secret key yet. Set ISFU_SECRET_KEY, or run `isfu demo --no-serve` to generate one."
        )
