"""Data that earlier versions wrote are migrated, read, backed up and restored."""

import json
import os
import re
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.live import ISFU
from tests.releases.data_sets import FOLDER
from tests.requirements import require_program

DATA_SETS = sorted(FOLDER.glob("*.json"))
DOCUMENTS = ["SECRET-DOCUMENT", "SECRET-DOCUMENT", "O1", "F1", "K1", "F5"]


@pytest.mark.parametrize("path", DATA_SETS, ids=lambda path: path.stem)
def test_it_is_migrated_to_the_newest_schema_and_read_whole(new_site, path):
    site, written = new_site(), json.loads(path.read_text())["tables"]
    site.call("data_sets", f"load({str(path)!r})")
    site.isfu("migrate")
    assert "Messages – checked: 6, damaged: 0" in site.isfu("verify", "--language", "en")
    found = site.call("reading", "everything()")
    for label, rows in written.items():
        assert [{name: row[name] for name in rows[0]} for row in found["tables"][label]] == rows, label
    assert (found["documents"], found["pages_not_opened"]) == (DOCUMENTS, [])
    assert found["payable"] == ["59.50"] * len(written.get("renewables.Statement", ()))
    assert (found["password"], found["kwh"]) == ("the partner's password", {"810": 100, "910": 85})


def commands_in_the_docs(heading):
    section = (
        (FOLDER.parents[1] / "docs/recovery.md").read_text().split(f"### {heading}\n")[1].split("\n#")[0]
    )
    return re.findall(r"```sh\n(.*?)```", section, re.DOTALL)


def test_the_documented_backup_and_restore_give_the_same_data_with_the_same_guards(new_site, tmp_path):
    old, new = new_site(), new_site()
    is_postgresql = "DATABASE_URL" in old.environment
    if is_postgresql:
        require_program("pg_dump")
    old.call("data_sets", f"load({str(DATA_SETS[-1])!r})")
    old.isfu("migrate")
    new.installation.data_dir.rmdir()
    for site, script in zip(
        (old, new), commands_in_the_docs("PostgreSQL" if is_postgresql else "SQLite"), strict=True
    ):
        environment = site.environment | {"PATH": f"{ISFU.parent}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, check=True, timeout=300)
    assert new.call("data_sets", "tables()") == old.call("data_sets", "tables()")
    assert new.call("reading", "everything()")["kwh"] == {"810": 100, "910": 85}
    code = "from renewables.models import Statement; Statement.unscoped.update(meaning='')"
    assert "append-only" in new.installation.run("shell", "-c", code).stderr


def test_verify_tells_a_damaged_sqlite_file_in_words(installation):
    assert installation.run("migrate").returncode == 0
    path = installation.data_dir / "isfu.sqlite3"
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT rootpage FROM sqlite_master WHERE name = 'consumers_meteringpoint'"
        [(page,)], [(size,)] = database.execute(query), database.execute("PRAGMA page_size")
    sound = path.read_bytes()
    for damaged in (
        sound[: (page - 1) * size] + bytes(size) + sound[page * size :],
        sound[: len(sound) // 2],
    ):
        path.write_bytes(damaged)
        result = installation.run("verify", "--language", "en")
        assert (result.returncode, result.stderr[:24]) == (1, "The database is damaged:")
