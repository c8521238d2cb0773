"""Comments, internal notes and attachments."""

import pytest

from complaints.models import Attachment
from participants.models import AuditEntry
from tests.complaints import desk
from tests.complaints.desk import PDF, errors, file, fresh, move, note, reply, thread
from tests.market import downloaded, html, text_of

pytestmark = pytest.mark.usefixtures("clock")

MEGABYTE = 1024 * 1024


def url_of(name):
    return f"/complaints/attachments/{Attachment.unscoped.get(name=name).pk}/"


def test_an_internal_note_and_its_file_reach_colleagues_and_no_other_party(client_of):
    complaint = move(desk.missing(), "okte:pass")
    authors = ("dod", "okte", "pds")
    for who in authors:
        note(client_of(who), complaint, f"Secret of {who}.", file(f"{who}.pdf"))
    for who in (*authors, "dod-admin", "pds-admin"):
        client, own = client_of(who), who.removesuffix("-admin")
        text = text_of(client.get(complaint.get_absolute_url()))
        assert [each for each in authors if f"Secret of {each}." in text or f"{each}.pdf" in text] == [own]
        assert [each for each in authors if client.get(url_of(f"{each}.pdf")).status_code != 404] == [own]
        assert b"Secret" not in downloaded(client.get("/complaints/export.csv"))


def test_an_internal_note_leaves_no_trace_on_the_other_side(clock, client_of, dod):
    complaint = move(desk.disputed(), "pds:take_up")
    clock.shift(60)
    note(client_of("pds-admin"), complaint, "Between us.")
    assert (fresh(complaint).version, fresh(complaint).changed_at) == (
        complaint.version,
        complaint.changed_at,
    )
    assert dod.get(f"/complaints/{complaint.pk}/news/?version={complaint.version}").status_code == 204
    assert desk.told("note") == ["pds"]


def test_a_comment_reaches_the_other_side_as_text_and_without_its_authors_name(client_of, dod):
    complaint = desk.disputed()
    reply(client_of("pds-admin"), complaint, text="<script>alert(1)</script>\nline two")
    assert "something new" in dod.get(f"/complaints/{complaint.pk}/news/?version={complaint.version}").text
    page = dod.get(complaint.get_absolute_url())
    assert html(page).find_class("said")[-1].text == "<script>alert(1)</script>\nline two"
    assert "pds-admin" not in page.text


def test_an_empty_comment_is_refused(dod):
    assert errors(reply(dod, desk.disputed(), text="")) == ["Write something or attach a file."]


def test_an_attachment_is_only_ever_a_download_and_that_is_recorded(dod, pds):
    content = b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>"
    reply(dod, desk.disputed(), uploads=[file("dôkaz \N{RIGHT-TO-LEFT OVERRIDE}1.xml", content)])
    response = pds.get(url_of("dôkaz 1.xml"))
    assert downloaded(response) == content
    assert (response["Content-Type"], response["X-Content-Type-Options"]) == (
        "application/octet-stream",
        "nosniff",
    )
    assert AuditEntry.objects.filter(
        action="download", username="pds", subject=url_of("dôkaz 1.xml")
    ).exists()


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ([("page.html", b"<html>")], "“page.html” is not of a type taken here: PDF, PNG, JPG"),
        ([("scan.pdf.exe", PDF)], "is not of a type taken here"),
        ([("macros.xlsm", b"PK\x03\x04")], "is not of a type taken here"),
        ([("pdf", PDF)], "is not of a type taken here"),
        ([("scan.pdf", b"MZ")], "“scan.pdf” is not what its extension says"),
        ([("notes.txt", b"")], "“notes.txt” is empty."),
        ([("good.pdf", PDF), ("big.pdf", PDF.ljust(10 * MEGABYTE + 1))], "“big.pdf” is larger than 10 MB."),
        ([("scan.pdf", PDF)] * 6, "Attach at most 5 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_taken_is_named_and_nothing_is_saved(dod, files, error):
    complaint = desk.disputed()
    response = reply(dod, complaint, "withdraw", "My text.", uploads=[file(*each) for each in files])
    [shown] = errors(response)
    assert error in shown
    assert html(response).get_element_by_id("id_text").value.strip() == "My text."
    assert (thread(complaint), Attachment.unscoped.count()) == (["filed"], 0)


def test_the_largest_file_comes_back_whole(dod):
    content = PDF.ljust(10 * MEGABYTE)
    reply(dod, desk.disputed(), uploads=[file("SCAN.PDF", content)])
    assert downloaded(dod.get(url_of("SCAN.PDF"))) == content


def test_each_party_has_its_own_room_for_attachments(dod, pds):
    complaint = desk.disputed()
    reply(dod, complaint, uploads=[file()])
    Attachment.unscoped.update(size=100 * MEGABYTE)
    assert "would exceed 100 MB" in errors(reply(dod, complaint, uploads=[file()]))[0]
    assert errors(reply(pds, complaint, uploads=[file()])) == []


def test_a_refused_step_says_that_its_files_must_be_chosen_again(pds):
    response = reply(pds, desk.disputed(), "reject", text="", uploads=[file()])
    assert (errors(response)[1], Attachment.unscoped.count()) == ("Choose the files again.", 0)
