from core import queries
from portal.demo import parties
from tests.complaints import desk
from tests.market import confirm, eic_of, html, invoice_book, invoice_row, point, send, upload, words
from tests.messages_app.forms import LINE, preview, typed
from tests.tsvd.builders import an_invoice


def figures(client):
    tiles = html(client.get("/")).find_class("figure-tile")
    assert {client.get(tile.get("href")).status_code for tile in tiles} == {200}
    return {words(tile[1]): int(words(tile[0])) for tile in tiles}


def test_an_operator_sees_what_waits_and_what_failed(pds):
    upload(pds, {"good.xlsx": invoice_book(invoice_row())})
    for name in ("a.xml", "b.xml"):
        upload(pds, {name: b"<"})
    preview(pds, typed(LINE))
    expected = {
        "Uploads waiting for confirmation": 1,
        "Uploads with errors": 2,
        "Unsent drafts": 1,
        "Held for an unregistered recipient": 0,
    }
    assert figures(pds).items() >= expected.items()


def test_a_supplier_sees_what_is_new(dod):
    read, *_ = send(an_invoice(), an_invoice(point=point(3)), an_invoice(point=point(901)))
    send(an_invoice(point=point(2), recipient=parties.SUPPLIER_B))
    dod.get(read.get_absolute_url())
    assert figures(dod).items() >= {"New messages": 2, "New messages with warnings": 1}.items()


def test_okte_sees_what_is_stuck(client_of):
    send(an_invoice(recipient=eic_of("24X-NEW--------")))
    assert figures(client_of("okte"))["Held for an unregistered recipient"] == 1


def test_errors_of_an_upload_count_until_it_is_mended_or_put_aside(pds):
    book = invoice_book(invoice_row("F1"), invoice_row("F3", 3, quantity="x"))
    partly_sent = confirm(pds, upload(pds, {"a.xlsx": book}), skip_invalid="1")
    upload(pds, {"b.xlsx": b""})
    assert figures(pds)["Uploads with errors"] == 2
    confirm(pds, upload(pds, {"b.xlsx": invoice_book(invoice_row("F5", 5))}))
    assert figures(pds)["Uploads with errors"] == 1
    pds.post(f"/uploads/{partly_sent.pk}/discard/")
    assert figures(pds)["Uploads with errors"] == 0


def test_each_side_sees_the_complaints_that_wait_for_it_and_those_overdue(pds, dod):
    desk.disputed()
    desk.move(desk.missing(), "okte:reject")
    for client in (pds, dod):
        assert figures(client).items() >= {"Complaints waiting for us": 1, "Complaints overdue": 1}.items()


def test_a_count_stops_at_its_limit_and_says_so(dod, monkeypatch):
    def new_messages():
        return words(html(dod.get("/")).find_class("figure-tile")[0][0])

    monkeypatch.setattr(queries, "MOST_COUNTED", 2)
    send(an_invoice(), an_invoice(point=point(3)))
    assert new_messages() == "2"
    send(an_invoice(point=point(5)))
    assert new_messages() == "2+"
