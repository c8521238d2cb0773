"""Within a slice, the way from the clerk's sheet to the invoices takes a fixed number of queries."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing.runs.services import start_run
from billing.services import month_states
from portal.demo.parties import actor
from spreadsheets import runner
from spreadsheets.importers import Upload
from tariffs.models import MeterRegister
from tests.billing.runs.billing_month import FEBRUARY, JANUARY, MARCH, messages_of, oom, set_terms
from tests.market import work
from tests.spreadsheets.books import workbook


def queries(serials, month):
    """Those of the preview and of the sending."""
    for serial in serials:
        fields = {"meter": f"M{serial}", "register": "VT", "unit": "KWH", "opening": 0}
        MeterRegister.unscoped.create(point=oom(serial), start_date=month.start_date, **fields)
    rows = [(f"M{serial}", month.last_date, 100) for serial in serials]
    sheet = Upload(f"{month.start_date}.xlsx", workbook(("Číslo elektromera", "Dátum odpočtu", "VT"), *rows))
    month_states.refresh(actor("pds"), now=timezone.now())
    with CaptureQueriesContext(connection) as previewing:
        job = work(start_run(actor("pds"), month, [sheet], now=timezone.now()))
    with CaptureQueriesContext(connection) as sending:
        runner.run_to_end(job, actor=actor("pds"))
    assert len(messages_of(job)) == 2 * len(serials)
    return len(previewing), len(sending)


@pytest.mark.usefixtures("priced")
def test_a_sheet_of_eight_oom_takes_as_many_queries_as_one_of_two():
    set_terms(*range(1, 13))
    # The first run starts the series of numbers and stores the sheet's columns.
    queries((1, 2), JANUARY)
    assert queries((3, 4), FEBRUARY) == queries(range(5, 13), MARCH)
