import openpyxl
import pytest
from django.contrib import admin

from participants.models import Participant, User
from tests.admin_pages import export_file, import_file
from tests.market import eic_of, invoice_book, invoice_row, send, upload
from tests.spreadsheets.books import opened, workbook
from tests.tsvd.builders import an_invoice

MODEL = "participants/participant"
NEW = eic_of("24X-NEW--------")
HEADERS = ("eic", "name", "is_supplier")


@pytest.fixture
def okte(client_of):
    return client_of("okte")


def test_participants_are_imported(okte):
    import_file(okte, MODEL, workbook(HEADERS, (NEW.lower(), "Nový dodávateľ", "áno")))
    assert Participant.objects.filter(eic=NEW, name="Nový dodávateľ", is_supplier=True).exists()


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (("24X-DEMO-PDS---3", "Bad", 1), "check character"),
        ((eic_of("24X-OTHER------"), "Bad", "maybe"), "Write 1 for yes"),
        ((eic_of("24X-OTHER------"), "Bad", 0), "at least one market role"),
    ],
)
def test_one_bad_row_stops_the_whole_import_and_says_why(okte, row, reason):
    assert reason in import_file(okte, MODEL, workbook(HEADERS, (NEW, "Good", 1), row))
    assert not Participant.objects.filter(name__in=["Good", "Bad"]).exists()


def test_an_export_keeps_a_formula_as_text_and_imports_back(okte):
    Participant.objects.create(eic=NEW, name="=1+1", is_supplier=True)
    before = list(Participant.objects.values())
    data = export_file(okte, MODEL)
    [cell] = [cell for row in opened(data).active for cell in row if cell.value == "=1+1"]
    assert cell.data_type == openpyxl.cell.cell.TYPE_STRING
    Participant.objects.update(name="Changed")
    import_file(okte, MODEL, data)
    assert list(Participant.objects.values()) == before


@pytest.mark.parametrize("model", admin.site._registry, ids=lambda model: model._meta.label)
def test_every_list_of_the_admin_opens_and_searches_and_so_does_a_row(okte, pds, model):
    send(an_invoice())
    upload(pds, {"a.xlsx": invoice_book(invoice_row())})
    url = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
    rows = [f"{url}{row.pk}/change/" for row in model._default_manager.all()[:1]]
    assert {okte.get(page).status_code for page in (url, f"{url}?q=24", *rows)} == {200}


@pytest.mark.parametrize("page", ["auth/group/add/", "participants/user/{pk}/change/"])
def test_permissions_are_named_in_the_pages_language(okte, page):
    okte.cookies["django_language"] = "sk"
    html = okte.get("/admin/" + page.format(pk=User.objects.get(username="pds").pk)).text
    assert "| výrobňa | zmeniť</option>" in html
    assert "| rola | pridať</option>" in html  # Kept only within a user or a participant.
    assert ("Can change" in html, "outbox" in html) == (False, False)
