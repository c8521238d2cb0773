"""The month's page and the export, with the real check behind them."""

from datetime import datetime

from django.core.management import call_command

from messages_app.models import Delivery, Message
from portal.demo.parties import actor
from tests.market import NOW, html, point, send, sheet_rows, text_of
from tests.messages_app.cycle import bill, readings
from tests.tsvd.builders import an_invoice
from tests.verification.stored import PAGE, listed, press, shown
from verification import checking
from verification.models import InvoiceFinding

CLEAN, RUNNING = "Nothing found.", "still being checked"


def work():
    checking.catch_up(actor("dod").participant, now=NOW)


def overbill():
    """100 kWh are measured and 150 billed, at one euro each."""
    return send(readings("810", "O1", 100), bill("910", "F1", 150))[1]


def test_a_month_is_called_clean_only_once_it_is_checked(dod, pds):
    assert "no messages for this month" in text_of(dod.get(PAGE))
    send(readings("810", "O1", 100), bill("910", "F1", 100))
    for client in (dod, pds):
        page = client.get(PAGE)
        assert RUNNING in text_of(page)
        assert CLEAN not in text_of(page)
        (poll,) = html(page).xpath("//main//@hx-get")
        assert client.get(poll).status_code == 204
    work()
    for client in (dod, pds):
        assert client.get(poll)["HX-Refresh"] == "true"
        assert CLEAN in text_of(client.get(PAGE))


def test_a_correction_leaves_the_month_settled_and_the_page_is_not_reloaded_under_the_clerk(dod):
    overbill()
    work()
    assert "50.00 € Overbilled" in text_of(dod.get(PAGE))
    send(readings("860", "O2", 150, "O1"))
    (poll,) = html(dod.get(PAGE)).xpath("//main//@hx-get")
    work()
    answer = dod.get(poll)
    assert "HX-Refresh" not in answer
    assert "The check has finished." in answer.content.decode()
    assert "All findings are settled." in text_of(dod.get(PAGE))


def test_a_month_from_before_the_check_is_checked_on_request(dod):
    overbill()
    Delivery.unscoped.update(batch_number=0)
    work()
    page = dod.get(PAGE)
    assert CLEAN not in text_of(page)
    assert RUNNING in text_of(press(dod, html(page), "Check this month"))
    work()
    assert len(listed(dod.get(PAGE))) == 1


def test_a_month_with_an_invoice_that_cannot_be_checked_is_not_called_clean(dod):
    (invoice,) = send(an_invoice())
    Message.unscoped.update(is_legible=False)
    work()
    page = dod.get(PAGE)
    assert html(page).xpath("//*[@id='skipped']/a/@href") == [invoice.get_absolute_url()]
    assert CLEAN not in text_of(page)


def test_the_command_checks_first_and_exports_what_is_not_settled(dod, tmp_path):
    def exported(user, month="2026-01"):
        out = tmp_path / "findings.xlsx"
        call_command(
            "export", "invoice-check", f"--user={user}", f"--month={month}", "--language=en", out=out
        )
        headers, *rows = sheet_rows(out.read_bytes())
        return [dict(zip(headers, row, strict=True)) for row in rows]

    overbill()
    (row,) = exported("dod")
    assert list(row.items())[:4] == [
        ("Číslo dokladu", "F1"),
        ("EIC OOM", point(1)),
        ("Kontrola", "billed-not-measured"),
        ("Rozdiel bez DPH", 50),
    ]
    assert row["Obdobie do"] == datetime.fromisoformat("2026-01-31")
    assert exported("dod", "2026-02") == exported("dod-b") == []

    press(dod, shown(dod.get(PAGE), InvoiceFinding.unscoped.get()), "Accept", note="=1+1")
    assert exported("dod") == [row | {"Stav": "Accepted", "Poznámka": "=1+1"}]
    assert exported("pds") == [row]

    send(readings("860", "O2", 150, "O1"))
    assert exported("dod") == []
