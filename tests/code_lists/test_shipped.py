import re
from datetime import date

import pytest
from django.core.management import call_command

from code_lists.models import Code, CodeList, LoadedFixture
from tests.outside import shared_file

pytestmark = pytest.mark.django_db


def shipped(name):
    return list(Code.objects.filter(code_list__name=name).values_list("kind", "item", "sub_item"))


def migrate():
    call_command("migrate", verbosity=0)


def test_a_fresh_database_has_both_lists_without_an_operator():
    assert list(CodeList.objects.values_list("name", "is_regional", "uses")) == [
        ("SSE", True, None),
        ("ZSE", True, None),
    ]
    assert {("PRL", "CC950.7", ""), ("PRL", "", "XC2")} <= set(shipped("SSE"))
    assert {("PRL", "8716867000085", "P112"), ("TEI", "8716867000030", "P112")} <= set(shipped("ZSE"))


def test_every_shipped_code_is_valid_and_described_in_both_languages():
    codes = Code.objects.all()
    assert codes
    for code in codes:
        code.full_clean()
        assert code.description_en


def test_the_lists_hold_each_code_of_the_guide_once():
    guide = shared_file("sources/invoic-guide.txt").read_text().replace("PREKRO C", "PREKROC")
    _, priced, technical, sse, _ = re.split(r"\n6\.1\.[123] |\nTechnické položky:", guide)
    zse = {
        (kind, *pair)
        for kind, text in (("PRL", priced), ("TEI", technical))
        for pair in re.findall(r"^(\d{13})\t(\S+)", text, re.MULTILINE)
    }
    assert sorted(shipped("ZSE")) == sorted(zse)
    assert sorted(shipped("SSE")) == sorted(
        {("PRL", item, "") for item in re.findall(r"^CC\d{3}\.\d", sse, re.MULTILINE)}
        | {("TEI", *pair) for pair in re.findall(r"^(\d{13})\t(\S+)\tTEI", sse, re.MULTILINE)}
        | {("PRL", "", code) for code in re.findall(r"^(X\w*)\t", sse, re.MULTILINE)}
    )


def test_a_later_migrate_keeps_what_okte_changed_deleted_and_renamed():
    Code.objects.filter(item="CC911.0").update(description_sk="Iný", end_date=date(2026, 1, 1))
    Code.objects.filter(item="CC912.0").delete()
    CodeList.objects.filter(name="SSE").update(name="SSD")
    CodeList.objects.filter(name="ZSE").delete()
    before = list(Code.objects.order_by("pk").values())
    migrate()
    assert [code_list.name for code_list in CodeList.objects.all()] == ["SSD"]
    assert list(Code.objects.order_by("pk").values()) == before


def test_a_newly_shipped_list_leaves_oktes_list_of_that_name_alone():
    LoadedFixture.objects.filter(name="ZSE").delete()
    Code.objects.filter(code_list__name="ZSE").delete()
    migrate()
    assert shipped("ZSE") == []


@pytest.mark.django_db(transaction=True)
def test_the_lists_come_back_after_a_flush():
    before = sorted(shipped("SSE"))
    CodeList.objects.all().delete()
    call_command("flush", interactive=False, verbosity=0)
    assert sorted(shipped("SSE")) == before != []
