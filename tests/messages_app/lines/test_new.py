"""What is new since the company's last export misses nothing and repeats nothing."""

import random
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from messages_app.lines import services
from messages_app.lines.exporters import LineExporter
from messages_app.lines.table import LineTable
from messages_app.models import Channel, Delivery, LineExport, Message
from messages_app.services import delivery
from portal.demo.parties import actor
from spreadsheets.models import Export
from spreadsheets.tasks import run_export
from tariffs.services.locking import lock_operator
from tests.market import NOW, at_once, downloaded, point, send, submit, table_rows, text_of
from tests.messages_app.cycle import balances, bill, in_sequence, readings
from tests.messages_app.lines.files import cells, export_new, parsed, total
from tsvd import Period

PAGE = "/messages/invoice-lines/"


def fetched(client, number, kind="invoice-lines"):
    return parsed(downloaded(client.get(f"/messages/{kind}/{number}.csv")))


def new(client, query="", kind="invoice-lines"):
    """Makes the next export and downloads it."""
    assert client.post(f"/messages/{kind}/?{query}").status_code == 302
    export = LineExport.unscoped.filter(downloaded_at=None).first()
    return fetched(client, export.number, kind) if export else []


def amounts(rows):
    return cells(rows, "Číslo dokladu", "Suma bez DPH")


def test_searches_and_colleagues_share_one_record_and_other_companies_and_kinds_have_their_own(
    dod, pds, client_of
):
    send(bill("910", "F1", 1), bill("910", "F3", 3, point=point(3)), readings("810", "O", 9))
    assert "New or changed messages: 1" in text_of(dod.get(f"{PAGE}?document=F3"))
    assert amounts(new(dod, "document=F3")) == [("F3", "3,00")]
    assert amounts(new(client_of("dod-admin"))) == [("F1", "1,00")]
    assert new(dod) == new(client_of("dod-b")) == []
    assert "Nothing is new" in text_of(dod.get(PAGE))
    assert total(new(pds)) == 4
    assert cells(new(dod, kind="reading-lines"), "Spotreba", "Číslo exportu") == [("9", "1")]
    assert [row[0] for row in table_rows(dod.get(PAGE))] == ["2", "1"]


def test_a_message_that_is_delivered_after_a_later_one_is_not_missed(dod):
    submit(bill("910", "SLOW", 1))
    Delivery.unscoped.update(state="held", recipient_eic="24X-NOT-YET-----")
    send(bill("910", "FAST", 2, point=point(3)))
    assert amounts(new(dod)) == [("FAST", "2,00")]
    Delivery.unscoped.update(recipient_eic=Message.unscoped.first().recipient_eic)
    delivery.deliver_all(clock=lambda: NOW)
    assert amounts(new(dod)) == [("SLOW", "1,00")]


@pytest.mark.parametrize("query", ["", "standing=in_force", "type=970", "document=STORNO", "type=910"])
def test_a_cancellation_takes_the_exported_lines_back_once(dod, query):
    send(bill("910", "F", 100))
    first = new(dod)
    send(bill("970", "STORNO", -100, "F"))
    second = new(dod, query)
    assert cells(second[:1], "Číslo dokladu", "Množstvo", "Suma bez DPH", "Platnosť") == [
        ("F", "-100", "-100,00", "Neplatná: stornovaná")
    ]
    assert (total(second), total(new(dod))) == (-100, 0)
    assert fetched(dod, 1) == first


def test_a_search_for_one_oom_takes_back_nothing_of_another(dod):
    send(bill("910", "F", 100))
    new(dod)
    send(bill("970", "S", -100, "F"))
    assert new(dod, f"point={point(3)}") == []


@pytest.mark.parametrize("seed", range(6))
def test_the_running_sums_are_the_balances_in_any_order_of_arrival(dod, seed):
    messages = in_sequence(
        *(bill("910", "F", 100), bill("915", "K", 20, "F"), bill("975", "KS", -20, "K")),
        *(bill("970", "S", -100, "F"), bill("910", "F", 90), bill("911", "E", 7)),
        *(readings("810", "O", 100), readings("860", "OK", 120, "O"), readings("860", "OK2", 90, "O")),
    )
    random.Random(seed).shuffle(messages)
    invoices, measured = [], []
    for message in messages:
        send(message, channel=Channel.XML)
        invoices += new(dod)
        measured += new(dod, kind="reading-lines")
        in_force = {"810": (0, 0), "910": (0, 0)} | balances()
        assert (total(invoices), total(measured, "Energia (kWh)")) == (in_force["910"][1], in_force["810"][0])
    assert (total(invoices), total(invoices, "Odhad bez DPH"), total(measured, "Spotreba")) == (90, 7, 90)


def test_a_second_click_or_a_broken_download_leads_to_the_same_export(dod, client_of, monkeypatch):
    send(bill("910", "F1", 1))
    dod.post(PAGE)
    send(bill("910", "F3", 3, point=point(3)))
    monkeypatch.setattr("django.http.FileResponse.block_size", 100)
    next(dod.get(f"{PAGE}1.csv").streaming_content)
    page = text_of(dod.post(PAGE, follow=True))
    assert ("Export no. 1 is waiting" in page, "a colleague's" in page) == (True, False)
    assert "a colleague's" in text_of(client_of("dod-admin").post(PAGE, follow=True))
    assert amounts(fetched(dod, 1)) == [("F1", "1,00")]
    assert amounts(new(dod)) == [("F3", "3,00")]


def test_an_export_whose_job_fails_or_is_not_downloaded_keeps_waiting(dod, monkeypatch):
    monkeypatch.setattr(LineExporter, "most_at_once", 0)
    send(bill("910", "F", 1))
    dod.post(PAGE)

    def job():
        assert dod.get(f"{PAGE}1.csv").url == "/exports/"
        run_export(Export.unscoped.latest("pk").pk)
        return Export.unscoped.latest("pk")

    with monkeypatch.context() as patch:
        patch.setattr(LineTable, "rows", None)
        assert job().state == "failed"
    done = job()
    assert "Export no. 1 is waiting" in text_of(dod.get(PAGE))
    assert amounts(parsed(downloaded(dod.get(f"/exports/{done.pk}/")))) == [("F", "1,00")]
    assert "Nothing is new" in text_of(dod.get(PAGE))


def test_what_one_export_cannot_hold_stays_new(dod, monkeypatch):
    monkeypatch.setattr(services, "MOST_MESSAGES", 2)
    send(*(bill("910", f"F{serial}", serial, point=point(serial)) for serial in (1, 3, 5)))
    assert "at most 2 messages" in text_of(dod.post(PAGE, follow=True))
    assert (total(fetched(dod, 1)), total(new(dod))) == (4, 5)


@pytest.mark.django_db(transaction=True)
def test_two_clerks_at_once_make_one_export(market):
    send(bill("910", "F", 1))

    def ask(username):
        try:
            return "made", export_new(username).number
        except services.NotDownloadedError as error:
            return "waiting", error.export.number

    assert sorted(at_once(lambda: ask("dod"), lambda: ask("dod-admin"))) == [("made", 1), ("waiting", 1)]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_an_operators_export_does_not_wait_for_its_billing_run(market):
    send(bill("910", "F", 1))

    def ask():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '5s'")
        return export_new("pds").number

    with transaction.atomic():
        lock_operator(actor("pds"))
        assert at_once(ask) == [1]


@pytest.fixture
def command(market, tmp_path):
    def run(*arguments, out=tmp_path / "a.csv"):
        call_command("export", "invoice-lines", "--user=dod", "--language=en", *arguments, out=out)
        return amounts(parsed(out.read_bytes()))

    return run


def test_the_command_exports_a_month_what_is_new_and_an_earlier_export(command, dod):
    send(bill("910", "F1", 1), bill("910", "F2", 2, period=Period.month_of(date(2026, 2, 1))))
    assert command("--month=2026-02") == command("--month=2026-02", "--new") == [("F2", "2,00")]
    assert amounts(new(dod)) == [("F1", "1,00")]
    assert (command("--new"), command("--again=1")) == ([], [("F2", "2,00")])


def test_a_command_that_fails_loses_no_line(command, tmp_path):
    send(bill("910", "F", 1))
    (tmp_path / "file").touch()
    with pytest.raises(CommandError):
        command("--new", out=tmp_path / "file" / "a.csv")
    assert not LineExport.unscoped.exists()
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(CommandError):
        command("--new", out=tmp_path / "folder.csv")
    with pytest.raises(CommandError, match="Fetch it with --again 1"):
        command("--new")
    assert (command("--again=1"), command("--new")) == ([("F", "1,00")], [])


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("--again=7", "no export of invoice-lines with the number 7"),
        ("--again=1 --month=2026-01", "neither --date nor --month"),
        ("--date=2026-01-01", "takes --month, not --date"),
    ],
)
def test_a_wrong_call_is_refused(command, arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        command(*arguments.split())
