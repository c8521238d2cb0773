import io
import zipfile

import pytest
from lxml import etree
from stdnum.eu import eic as stdnum_eic

import tsvd
from consumers.layouts import CONSUMERS
from consumers.models import Consumer, ConsumerRecord
from participants import identifiers
from portal.demo import parties
from tests.consumers.registry import CONSUMER_HEADERS, assign, assignment, findings, load, preview, register
from tests.market import (
    at_once,
    confirm,
    downloaded,
    eic_of,
    form_values,
    html,
    point,
    sheet_rows,
    table_rows,
    text_of,
    upload,
)
from tests.outside import shared_file
from tests.spreadsheets.books import opened, workbook
from tests.tsvd.builders import a_consumer_request, an_assignment

pytestmark = pytest.mark.usefixtures("market")

NEW = "/consumers/new/"
BAKERY = ("Pekáreň", "00123455", "010 01", "Áno")
OLD_EIC = eic_of("24X-OLD-BAKERY-")


@pytest.mark.parametrize(
    ("spellings", "stem"),
    [
        (["00123455", "123455", "00 123 455", "00\xa0123\xa0455"], "24XC00001234550"),
        (["2020123456", "SK2020123456", "sk 2020 123 456"], "24XD20201234560"),
    ],
)
def test_one_number_gives_one_eic_however_it_is_written_and_whoever_asks(spellings, stem):
    assert {register(text, by=by) for text in spellings for by in ("dod", "dod-b")} == {eic_of(stem)}


def test_every_number_gets_a_valid_eic_of_its_own():
    numbers = [*(f"{number:08}" for number in range(1, 500)), "1000000001", "CZ12345678", "ATU12345678"]
    eics = {next(identifiers.eic_candidates(number)) for number in numbers}
    assert len(eics) == len(numbers)
    assert all(stdnum_eic.is_valid(eic) and eic[2] == "X" for eic in eics)


@pytest.mark.parametrize(
    "text",
    [
        "123456789",
        "0",
        "00000000",
        "SK123",
        "pekáreň",
        "123456789012",
        "IČO 123",
        "DIC2020123456",
        "KS2020123456",
        "SL2020123456",
    ],
)
def test_what_is_no_identification_number_is_refused(text):
    assert identifiers.normalised(text) is None


@pytest.mark.django_db(transaction=True)
def test_concurrent_requests_make_one_consumer():
    eics = at_once(
        *[lambda by=by: register("99000008", by=by) for by in ("dod", "dod-b", "dod-admin", "dod-b")]
    )
    assert (len(set(eics)), Consumer.unscoped.count(), ConsumerRecord.unscoped.count()) == (1, 1, 2)


def test_a_consumer_that_a_colleague_stores_in_mid_request_keeps_its_eic(market, monkeypatch):
    stored = register("99000008")
    # What the request read just before the colleague's commit.
    monkeypatch.setattr("consumers.services.consumers.eics_of", lambda numbers: {})
    assert register("99000008", by="dod-admin") == stored


def test_each_supplier_keeps_and_sees_only_its_own_details(dod, client_of):
    eic = register("00123455", name="Pekáreň", phone="0900 111 222")
    other = client_of("dod-b")
    response = other.post(NEW, {"number": "123455", "name": "Iný názov", "is_business": "Áno"}, follow=True)
    assert (eic in text_of(response), "0900" in response.content.decode()) == (True, False)
    assert [row[2] for client in (dod, other) for row in table_rows(client.get("/consumers/"))] == [
        "Pekáreň",
        "Iný názov",
    ]


def test_a_failed_check_digit_is_shown_once_before_the_eic_is_given(dod):
    fields = {"number": "00123456", "is_business": "Áno"}
    assert ("check digit" in text_of(dod.post(NEW, fields)), Consumer.unscoped.count()) == (True, 0)
    dod.post(NEW, fields | {"warned_of": "00123456"})
    assert Consumer.unscoped.count() == 1


def test_the_forms_errors_stand_at_their_fields(dod):
    page = html(dod.post(NEW, {"number": "12345678901", "zip_code": "1", "is_business": "Áno"}))
    assert [field.name for field in page.find_class("is-invalid")] == ["number", "zip_code"]


def test_editing_clears_a_detail_but_never_changes_the_number(dod):
    register("00123455", name="Pekáreň", city="Žilina")
    url = ConsumerRecord.unscoped.get().get_absolute_url()
    dod.post(url, form_values(dod.get(url), "consumer") | {"city": "", "name": "Mlyn", "number": "99000008"})
    assert [row[1:4] for row in table_rows(dod.get("/consumers/", {"text": "MLYN"}))] == [
        ["00123455", "Mlyn", ""]
    ]


def test_the_shared_case_gives_its_stated_results_and_downloads_with_its_eics(dod):
    job = confirm(dod, upload(dod, {"a.xlsx": shared_file("cases/consumers.xlsx").read_bytes()}, "consumers"))
    data = downloaded(dod.get(f"/uploads/{job.pk}/result/"))
    assert [(row[0], row[2], row[8], row[12]) for row in sheet_rows(data)[1:]] == [
        ("Vzorová pekáreň, s.r.o.", "00123455", "01001", eic_of("24XC00001234550")),
        ("=Vzorové mlyny", "99000008", "04001", eic_of("24XC00990000080")),
    ]
    assert (opened(data).active["A3"].data_type, findings(job)) == ("s", [])
    assert upload(dod, {"again.xlsx": data}, "consumers").summary["unchanged"] == 2


def test_a_list_of_bare_numbers_gets_its_eics_and_loses_no_detail(dod):
    load(dod, "consumers", BAKERY)
    job = load(dod, "consumers", (None, 123455, None, "áno"))
    assert (job.change_count, ConsumerRecord.unscoped.get().zip_code) == (0, "01001")
    assert sheet_rows(downloaded(dod.get(f"/uploads/{job.pk}/result/")))[1][-1] == Consumer.unscoped.get().eic


def test_all_errors_are_reported_together_and_nothing_is_saved(dod):
    rows = [BAKERY, ("A", "x", "1", "možno"), ("Iná", "123455", None, "Áno"), ("B", "00123456", None, "Nie")]
    job = confirm(dod, preview(dod, "consumers", *rows), skip_invalid="1")
    assert findings(job) == [
        ("B3", "cell-not-an-identification-number"),
        ("C3", "cell-not-a-zip-code"),
        ("D3", "cell-unknown-choice"),
        ("B4", "row-contradicts"),
        ("B5", "ico-check-digit"),
    ]
    assert (job.state, Consumer.unscoped.count()) == ("refused", 0)


def with_eics(client, *pairs):
    data = workbook(
        (*CONSUMER_HEADERS, "EIC Odberateľa"), *((None, number, None, "Áno", eic) for number, eic in pairs)
    )
    return confirm(client, upload(client, {"a.xlsx": data}, "consumers"))


def test_only_okte_loads_an_eic_that_exists_and_suppliers_then_get_it(dod, client_of):
    okte = client_of("okte")
    assert findings(with_eics(dod, ("00123455", OLD_EIC))) == [("E2", "consumer-eic-given")]
    assert with_eics(okte, ("00123455", OLD_EIC)).state == "done"
    assert register("123455") == OLD_EIC
    clashes = with_eics(okte, ("00123455", parties.BUYER), ("99000008", OLD_EIC))
    assert findings(clashes) == [("E2", "consumer-has-other-eic"), ("E3", "consumer-eic-taken")]


def test_a_derived_eic_that_is_taken_gives_way_to_the_next(client_of):
    with_eics(client_of("okte"), ("99000008", eic_of("24XC00001234550")))
    assert register("00123455") == eic_of("24XC00001234551")


def test_a_702_is_answered_with_a_752(dod):
    job = confirm(dod, upload(dod, {"q.xml": tsvd.write(a_consumer_request())}, "consumers"))
    xml = downloaded(dod.get(f"/uploads/{job.pk}/result/"))
    expected = {
        "BGM/NAME": "752",
        "UNH/ACCESSREF": "CASE-1",
        "NAD[ACTION='MS']/PARTNER": "24X-OT-SK------V",
        "NAD[ACTION='MR']/PARTNER": parties.SUPPLIER_A,
        "IDE/NAD/PARTNERNAME1": "Vzorová pekáreň, s.r.o.",
        "IDE/NAD/RFF[REFERENCEQUALIFIER='AUB']/REFERENCENUMBER": eic_of("24XC00001234550"),
        "IDE/NAD/RFF[REFERENCEQUALIFIER='ARA']/REFERENCENUMBER": "00123455",
    }
    assert ({path: etree.fromstring(xml).findtext(path) for path in expected}, tsvd.validate(xml)) == (
        expected,
        (),
    )


def test_several_requests_get_a_zip_of_answers(dod):
    second = a_consumer_request(reference="Q2", partner=tsvd.Partner(number="99 000 008"))
    job = confirm(
        dod,
        upload(dod, {"a.xml": tsvd.write(a_consumer_request()), "b.xml": tsvd.write(second)}, "consumers"),
    )
    with zipfile.ZipFile(io.BytesIO(downloaded(dod.get(f"/uploads/{job.pk}/result/")))) as archive:
        assert [tsvd.read(archive.read(name)).partner.number for name in archive.namelist()] == [
            "00123455",
            "99000008",
        ]


@pytest.mark.parametrize(
    ("kind", "message", "cause"),
    [
        ("consumers", a_consumer_request(sender=parties.SUPPLIER_B), "registry-other-parties"),
        ("consumers", an_assignment(), "registry-other-type"),
        (
            "consumers",
            a_consumer_request(partner=tsvd.Partner(number="x")),
            "cell-not-an-identification-number",
        ),
        ("messages", a_consumer_request(), "type-for-the-registry"),
    ],
)
def test_a_message_in_the_wrong_place_is_explained(dod, kind, message, cause):
    assert findings(upload(dod, {"a.xml": tsvd.write(message)}, kind)) == [("", cause)]


def test_a_long_name_runs_over_the_lines_of_the_752(dod):
    name = "Družstvo " * 12 + "Vzor"
    register("00123455", name=name, city="Bratislava - mestská časť Staré Mesto")
    partner = tsvd.read(downloaded(dod.get(f"/consumers/{ConsumerRecord.unscoped.get().pk}/752.xml"))).partner
    assert (" ".join(partner.names), partner.city) == (name, "Bratislava - mestská časť Star")


def test_a_foreign_number_that_breaks_its_countrys_rules_is_warned_of(dod):
    numbers = ("ATU13585627", "EL094259216", "DE2020123456")
    job = load(dod, "consumers", *((None, number, None, "Áno") for number in numbers))
    assert findings(job) == [("B4", "foreign-number-invalid")]


def test_only_a_slovak_postcode_gets_its_zero_back_and_must_have_five_digits(dod):
    given = (("ATU13585627", 1010), ("NL004495445B01", "1012 AB"), ("00123455", 1010))
    job = load(dod, "consumers", *((None, number, code, "Áno") for number, code in given))
    stored = ConsumerRecord.unscoped.order_by("-consumer__number").values_list("zip_code", flat=True)
    assert list(stored) == ["1012 AB", "1010", "01010"]
    assert [row[8] for row in sheet_rows(downloaded(dod.get(f"/uploads/{job.pk}/result/")))[1:]] == [
        "1010",
        "1012 AB",
        "01010",
    ]
    dutch = ConsumerRecord.unscoped.get(zip_code="1012 AB")
    assert tsvd.read(downloaded(dod.get(f"/consumers/{dutch.pk}/752.xml"))).partner.zip_code is None
    assert findings(preview(dod, "consumers", (None, "99000008", "010 011", "Áno"))) == [
        ("C2", "cell-not-a-zip-code")
    ]


def test_an_odd_email_or_vat_number_is_warned_of_in_a_file_and_in_both_forms(dod):
    data = workbook(
        ("Identifikačné číslo", "Podnikateľ", "IČ pre DPH", "E-mail"),
        ("00123455", "Áno", "xx", "nie je mail"),
        ("99000008", "Áno", "SK 2020123457", "a@example.com; b@example.com"),
    )
    assert findings(upload(dod, {"a.xlsx": data}, "consumers")) == [
        ("C2", "consumer-odd-vat-number"),
        ("D2", "consumer-odd-email"),
    ]
    fields = {"number": "00123455", "is_business": "Áno", "email": "nie je mail"}
    assert ("like an e-mail" in text_of(dod.post(NEW, fields)), Consumer.unscoped.count()) == (True, 0)
    url = dod.post(NEW, fields | {"warned_of": "nie je mail"}).url
    assert "like a VAT number" in dod.post(url, fields | {"vat_number": "xx"}, follow=True).content.decode()


def test_a_consumers_page_lists_its_future_points_too_but_not_another_suppliers(dod):
    eic = register("00123455")
    assign(assignment("1.1.2062", "Iný", eic))
    assign(assignment("1.1.2026", "Iný", eic, serial=2), by="dod-b")
    [row] = table_rows(dod.get(ConsumerRecord.unscoped.get().get_absolute_url()))
    assert (row[0][:16], row[1]) == (point(1), "1 Jan 2062 – …")


def test_a_header_that_begins_two_columns_is_pointed_to_both(dod):
    data = workbook(("Názov", "Identifikačné číslo", "Podnikateľ"), ("Mlyn", "00123455", "Áno"))
    [row] = upload(dod, {"a.xlsx": data}, "consumers").findings.all()
    assert "„Názov (Priezvisko)“ alebo „Názov 2 (Meno)“" in row.finding.text.sk


@pytest.mark.parametrize("name", ["house_number", "phone"])
def test_a_number_that_an_export_gave_a_decimal_place_is_restored(name):
    assert CONSUMERS.column(name).parse("12.0", tsvd.Place()) == "12"
