import errno
import os
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

import tsvd
from portal.services import xml_files
from tests.tsvd.builders import an_invoice

SENDER = "24X-DEMO-PDS---2"
HEADER = (
    "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;"
    "Kód položky;Množstvo;Jednotka;Jednotková cena\n"
)


def invoices(folder, *quantities):
    path = folder / "faktúry.csv"
    rows = (
        f"910;F{number};24ZDM0000000001J;24X-DEMO-DOD-A-P;1.1.2026;31.1.2026;A;{quantity};MWh;10\n"
        for number, quantity in enumerate(quantities)
    )
    path.write_text(HEADER + "".join(rows), encoding="utf-8")
    return path


def convert(path, out, sender=SENDER):
    with pytest.raises(CommandError) as raised:
        call_command("convert", str(path), "--sender", sender, "--out", str(out))
    return raised.value.returncode


@pytest.mark.slow
def test_each_message_becomes_a_file_with_no_data_folder(tmp_path):
    manage = Path(__file__).parents[2] / "manage.py"
    command = [
        manage,
        "convert",
        invoices(tmp_path, "1,5", "2"),
        "--sender",
        SENDER,
        "--out",
        tmp_path / "out",
    ]
    environment = os.environ | {"ISFU_DATA_DIR": str(tmp_path / "data")}
    done = subprocess.run(
        [sys.executable, *command], env=environment, capture_output=True, text=True, check=True
    )
    paths = [Path(line) for line in done.stdout.splitlines()]
    assert paths == sorted((tmp_path / "out").iterdir())
    assert [tsvd.read(path.read_bytes()).totals.net for path in paths] == [Decimal(15), Decimal(20)]
    assert not (tmp_path / "data").exists()


def test_one_error_keeps_every_file_from_being_written(tmp_path, capsys):
    assert convert(invoices(tmp_path, "1", "veľa"), tmp_path / "out") == 1
    printed = capsys.readouterr()
    assert (printed.out, "H3 (Množstvo)" in printed.err) == ("", True)
    assert not (tmp_path / "out").exists()


def test_a_bad_sender_file_or_folder_is_a_wrong_call(tmp_path):
    path = invoices(tmp_path, "1")
    assert convert(path, tmp_path / "out", sender="24X-DEMO-PDS---3") == 2
    assert convert(tmp_path / "missing.csv", tmp_path / "out") == 2
    assert convert(path, path) == 2


@pytest.fixture
def two_processes(monkeypatch):
    monkeypatch.setattr(xml_files, "_MESSAGES_A_PROCESS", 2)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: {0, 1}, raising=False)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux gets several processes.")
def test_many_messages_are_shared_among_processes_and_listed_in_order(
    tmp_path, two_processes, monkeypatch, capsys
):
    monkeypatch.setattr(tsvd, "write", lambda message: f"{message.access_ref} {os.getpid()}".encode())
    call_command("convert", str(invoices(tmp_path, *"12345")), "--sender", SENDER, "--out", str(tmp_path))
    written = [Path(line).read_text().split() for line in capsys.readouterr().out.splitlines()]
    assert [(document, int(pid) == os.getpid()) for document, pid in written] == [
        ("F0", True),
        ("F1", True),
        ("F2", False),
        ("F3", False),
        ("F4", False),
    ]


@pytest.mark.parametrize("last_to_fit", ["F0", "F2"])
def test_a_full_disk_leaves_no_file_behind(tmp_path, two_processes, monkeypatch, last_to_fit):
    def fill_up(message):
        if message.access_ref > last_to_fit:
            raise OSError(errno.ENOSPC, "No space left on device")
        return b"<INVOIC/>"

    monkeypatch.setattr(tsvd, "write", fill_up)
    assert convert(invoices(tmp_path, *"1234"), tmp_path / "out") == 2
    assert list((tmp_path / "out").iterdir()) == []


def test_a_file_that_is_there_is_neither_replaced_nor_removed(tmp_path):
    messages = [an_invoice(reference="1"), an_invoice(reference="2")]
    (there := tmp_path / messages[1].file_name).write_text("earlier")
    with pytest.raises(FileExistsError, match=there.name):
        xml_files.write_all(messages, tmp_path)
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(there, "earlier")]


STOPPED_AT_THE_SECOND_FILE = """
import os, sys, tsvd
from portal import cli
write = tsvd.write
tsvd.write = lambda each: os.kill(os.getpid(), {signal}) if each.access_ref == "F1" else write(each)
sys.argv = {arguments!r}
cli.main()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_file_and_no_traceback(tmp_path, installation, number):
    out = tmp_path / "out"
    arguments = ["isfu", "convert", str(invoices(tmp_path, "1", "2")), "--sender", SENDER, "--out", str(out)]
    done = installation.run_python(STOPPED_AT_THE_SECOND_FILE.format(signal=int(number), arguments=arguments))
    assert (done.returncode, done.stderr, list(out.iterdir())) == (130, "Interrupted.\n", [])
