from typing import Any

from django.db import migrations


def compress_with_lz4(apps: Any, schema_editor: Any) -> None:
    """PostgreSQL's usual method takes as long as the rest of a large export. Not every build has LZ4."""
    if schema_editor.connection.vendor != "postgresql":
        return
    with schema_editor.connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
        )
        if cursor.fetchone():
            cursor.execute("ALTER TABLE spreadsheets_exportpart ALTER COLUMN content SET COMPRESSION lz4")


class Migration(migrations.Migration):
    dependencies = [("spreadsheets", "0002_renewables_roles")]

    operations = [migrations.RunPython(compress_with_lz4, migrations.RunPython.noop)]
