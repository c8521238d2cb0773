"""Days on which an OOM has no supplier are named as that, and show nobody another supplier's customer."""

from datetime import date

import pytest

from consumers.models import Supply
from messages_app.models import Channel, Message
from portal.demo.parties import SUPPLIER_B
from tests.consumers.registry import load
from tests.market import causes, confirm, invoice_book, invoice_row, submit, upload
from tests.tsvd.builders import POINT, an_invoice


def end_supply(day):
    Supply.unscoped.filter(point__eic=POINT).update(end_date=date(2026, 1, day))


@pytest.mark.parametrize("first_day", [1, 21])
def test_it_is_sent_with_a_warning_that_names_the_days(pds, first_day):
    end_supply(first_day)
    job = upload(pds, {"january.xlsx": invoice_book(invoice_row())})
    [warning] = [row.finding.text.en for row in job.findings.all()]
    assert f"has no supplier on these days: {first_day}. 1. 2026 – 31. 1. 2026." in warning
    confirm(pds, job)
    assert Message.unscoped.get().warning_count == 1


def test_one_day_of_another_supplier_leaves_it_out(pds):
    end_supply(21)
    load(pds, "points", (POINT, None, SUPPLIER_B, None, "31.1.2026", None))
    job = upload(pds, {"january.xlsx": invoice_book(invoice_row())})
    assert (job.change_count, job.summary["left_out"]["count"]) == (0, 1)


def test_a_form_still_refuses_it(market):
    end_supply(21)
    assert causes(*submit(an_invoice(), channel=Channel.FORM)) == [("error", "no-supplier")]
