import sqlite3
import zlib
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command

from complaints.models import Attachment
from complaints.services import thread
from messages_app.models import Body
from renewables.models import Statement
from spreadsheets.importers import Upload
from summaries.models import Summary
from tests.market import send
from tests.messages_app.cycle import bill
from tests.renewables import settlement
from tests.summaries.issuing import document, issue, relay


def test_verify_names_each_kind_of_damage(market, capsys):
    _intact, changed, garbled, lost = send(*(bill("910", f"F{number}", number) for number in (1, 2, 3, 4)))
    [attachment] = thread.store([Upload("a.txt", b"text")])
    settlement.create()
    settlement.load(settlement.row(index=None, top_up="5"))
    written = Statement.unscoped.get()
    call_command("verify", language="en")
    assert capsys.readouterr().out.count("damaged: 0") == 4

    Body.unscoped.filter(pk=changed.pk).update(compressed_xml=zlib.compress(changed.body.xml + b" "))
    Body.unscoped.filter(pk=garbled.pk).update(compressed_xml=b"garbage")
    Body.unscoped.filter(pk=lost.pk).delete()
    Attachment.unscoped.update(content=b"test")
    written.pk, written.sha256 = 2, "0" * 64
    Statement.unscoped.bulk_create([written])
    with pytest.raises(CommandError) as refusal:
        call_command("verify", language="en")
    out, err = capsys.readouterr()
    assert refusal.value.returncode == 1
    assert out.splitlines() == [
        "Messages – checked: 4, damaged: 3",
        "Statements – checked: 2, damaged: 1",
        "Attachments – checked: 1, damaged: 1",
        "Summary invoices – checked: 0, damaged: 0",
    ]
    assert [line.removesuffix(" is damaged or missing.") for line in err.splitlines()] == [
        *(f"Messages: {each.document_number}" for each in (changed, garbled, lost)),
        "Statements: 2",
        f"Attachments: {attachment.pk} a.txt",
    ]


def test_verify_names_the_summaries_that_no_longer_add_up(market, capsys):
    issued = []
    for number in range(1, 5):
        relay(document("910", f"F{number}", number))
        issued.append(issue(f"S{number}"))
    _intact, emptied, changed, garbled = issued
    emptied.documents.all().delete()
    changed.stored_invoice["lines"][0]["vat_rate"] = "20"
    garbled.stored_invoice = {}
    Summary.unscoped.bulk_update([changed, garbled], ["stored_invoice"])

    with pytest.raises(CommandError):
        call_command("verify", language="en")

    assert capsys.readouterr().err.splitlines() == [
        f"Summary invoices: {each.pk} {each.number} is damaged or missing." for each in issued[1:]
    ]


def test_a_backup_has_what_is_committed_while_the_database_is_in_use_and_replaces_nothing(installation):
    assert installation.run("backup", "copy").returncode == 2
    installation.data_dir.mkdir()
    with closing(sqlite3.connect(installation.data_dir / "isfu.sqlite3", isolation_level=None)) as running:
        running.executescript("PRAGMA journal_mode=WAL; CREATE TABLE t (x); INSERT INTO t VALUES (1)")
        running.execute("BEGIN")
        running.execute("INSERT INTO t VALUES (2)")
        assert installation.run("backup", "copy").returncode == 0
    assert [(path.name, path.stat().st_mode & 0o777) for path in installation.work_dir.iterdir()] == [
        ("copy", 0o600)
    ]
    with closing(sqlite3.connect(installation.work_dir / "copy")) as copy:
        assert copy.execute("SELECT x FROM t").fetchall() == [(1,)]
    assert "never replaces" in installation.run("backup", "copy").stderr
