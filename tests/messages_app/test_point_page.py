import pytest

from consumers.models import Supply
from tests.market import html, point, send, table_rows, text_of, words
from tests.tsvd.builders import an_invoice

NOT_IN_REGISTRY = "This OOM is not among your metering points in the registry"


@pytest.mark.parametrize("username", ["pds", "dod"])
def test_the_messages_of_an_unregistered_oom_are_shown_under_its_eic(client_of, username):
    send(an_invoice(access_ref="F901", point=point(901)))
    page = client_of(username).get(f"/points/{point(901)}/messages/")
    assert words(html(page).find(".//h1")) == point(901)
    assert "F901" in table_rows(page)[0]
    assert NOT_IN_REGISTRY in text_of(page)


def test_a_supplier_keeps_its_messages_of_an_oom_that_is_no_longer_its_own(dod):
    send(an_invoice(access_ref="F1", point=point(1)))
    name = Supply.unscoped.filter(point__eic=point(1)).first().point.name
    assert NOT_IN_REGISTRY not in text_of(dod.get(f"/points/{point(1)}/messages/"))
    Supply.unscoped.filter(point__eic=point(1)).delete()
    page = dod.get(f"/points/{point(1)}/messages/")
    assert "F1" in table_rows(page)[0]
    assert name not in text_of(page)
