"""Pages name things as a clerk would."""

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from tests.market import html, words
from tests.tsvd.builders import POINT
from tsvd import Cause, Place


@pytest.mark.parametrize(
    ("language", "place", "shown"),
    [
        ("en", Place(row=2), "row 2"),
        ("sk", Place(sheet="Faktúry", row=2), "Faktúry, riadok 2"),
        ("en", Place(sheet="Faktúry", row=2, column=3, header="EIC OOM"), "Faktúry!C2 (EIC OOM)"),
    ],
)
def test_a_finding_about_a_whole_row_names_the_row(language, place, shown):
    findings = [Cause("fault", "100", en="Wrong.", sk="Chyba.").error(place)]
    with translation.override(language):
        assert f'"place">{shown}<' in render_to_string("pages/findings.html", {"findings": findings})


def test_an_operator_announces_a_change_and_a_supplier_requests_one(pds, dod):
    [url] = html(pds.get(f"/points/{POINT}/")).xpath("//a[.='Announce a change (021)']/@href")
    headings = [words(html(client.get(url)).find(".//h1")) for client in (pds, dod)]
    assert headings == ["Announce a change (021)", "021 Request to change master data"]
