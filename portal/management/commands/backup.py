import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import connection

from portal.management.base import PortalCommand, WrongCallError
from portal.management.preconditions import require_connection


class Command(PortalCommand):
    help = "Copies the SQLite database as of one moment, even while the portal runs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("out", type=Path, metavar="FILE")

    def handle(self, *args: Any, out: Path, **options: Any) -> None:
        if connection.vendor != "sqlite":
            raise WrongCallError("This is for SQLite. Back PostgreSQL up with pg_dump; see docs/recovery.md.")
        # It need not be migrated: the time for a backup is before an upgrade.
        if not Path(source := connection.settings_dict["NAME"]).is_file():
            raise WrongCallError(f"There is no database at {source}. Set ISFU_DATA_DIR or DATABASE_URL.")
        if out.exists():
            raise WrongCallError(f"{out} exists. A backup never replaces a file.")
        require_connection()
        with self.write_file(out) as stream:
            Path(stream.name).chmod(0o600)
            try:
                with closing(sqlite3.connect(stream.name)) as copy:
                    connection.connection.backup(copy)
            except sqlite3.Error as error:
                raise WrongCallError(f"{out}: {error}") from error
        self.stdout.write(str(out))
