import pytest
from django.core.exceptions import PermissionDenied

from code_lists import services
from code_lists.models import CodeList, OwnCode
from participants.models import AuditEntry
from portal.demo.parties import PDS, actor
from tests.market import causes, html, send, submit, table_rows, text_of
from tests.open_pages import OpenForm
from tests.tsvd.builders import a_line, an_invoice

FORM = "//form[@id='own-code']"
FUND = {"item": "NJF", "description_sk": "Odvod do jadrového fondu", "description_en": "Nuclear fund levy"}


def adopt(name):
    services.adopt(actor=actor("pds-admin"), code_list=CodeList.objects.get(name=name))


def add(client, **typed):
    return OpenForm.at(client, "/code-lists/own/new/", FORM).submit(follow=True, **FUND | typed)


def invoice(item):
    return an_invoice(lines=(a_line(item),), access_ref=f"F-{item}")


def test_an_own_code_counts_beside_the_list_and_outlasts_it(pds, dod):
    adopt("SSE")
    add(pds)
    adopt("ZSE")
    assert ("warning", "unknown-item") in causes(*submit(invoice("NJF2")))
    [message] = send(invoice("NJF"))
    page = text_of(dod.get(message.get_absolute_url()))
    assert ("Nuclear fund levy" in page, "not in the operator's code list" in page) == (True, False)
    options = html(pds.get("/messages/new/invoices/")).xpath("//*[@id='item-suggestions']/*[@value='NJF']")
    assert [each.text for each in options] == ["Nuclear fund levy"]
    assert table_rows(dod.get(f"/code-lists/operators/{PDS}/"))[0][:3] == ["NJF", "", "Nuclear fund levy"]
    assert AuditEntry.objects.get(action="change").subject == "code NJF: Odvod do jadrového fondu"


def test_own_codes_without_a_list_make_no_other_code_unknown(pds):
    add(pds)
    assert ("warning", "unknown-item") not in causes(*submit(invoice("CC911.0")))


def test_names_are_looked_up_in_the_askers_own_codes_which_go_before_the_lists(pds, client_of):
    add(pds, item="CC911.0", description_en="Ours")
    adopt("SSE")
    url = "/code-lists/names/?item=CC911.0&sub_item=&item=NONE&sub_item="
    assert pds.get(url).json() == {"names": ["Ours", ""]}
    assert client_of("mds").get(url).json() == {"names": ["", ""]}


@pytest.mark.parametrize(
    ("item", "error"),
    [
        ("NJF", "You already have this code"),
        ("CC911.0", "You already have this code"),
        ("N J", "A code has no spaces"),
        ("", "Enter an item code"),
    ],
)
def test_a_code_that_cannot_be_added_says_why(pds, item, error):
    adopt("SSE")
    add(pds)
    assert error in text_of(add(pds, item=item))
    assert OwnCode.objects.count() == 1


def test_to_an_operators_own_list_only_okte_adds(pds):
    services.use_list(operator=actor("pds").participant, name="SSE", is_own=True)
    assert "Add a code of your own" not in text_of(pds.get("/code-lists/"))
    assert "Only OKTE can change that" in text_of(add(pds))


def test_only_the_meaning_is_edited_and_a_stale_form_is_refused(pds):
    code = services.add_own_code(actor=actor("pds"), **FUND)
    first, second = (OpenForm.at(pds, f"/code-lists/own/{code.pk}/", FORM) for _ in range(2))
    first.submit(item="OTHER", description_sk="Odvod")
    assert "Somebody changed this meanwhile" in text_of(second.submit(description_sk="Fond"))
    assert list(OwnCode.objects.values_list("item", "description_sk")) == [("NJF", "Odvod")]


def test_only_its_operator_deletes_a_code(pds):
    code = services.add_own_code(actor=actor("pds"), **FUND)
    with pytest.raises(PermissionDenied):
        services.delete_own_code(code, actor=actor("mds"))
    assert "The code NJF was deleted." in text_of(pds.post(f"/code-lists/own/{code.pk}/delete/", follow=True))
    assert not OwnCode.objects.exists()
