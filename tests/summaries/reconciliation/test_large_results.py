"""A reconciliation with many differences does not weigh on the list of earlier uploads."""

import json

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.market import text_of
from tests.summaries.reconciliation.lists import WHOLE_JANUARY, csv, reconciled


def test_the_list_of_uploads_loads_the_counts_but_not_the_entries(dod):
    rows = "".join(f"F{serial};{serial},50\n" for serial in range(900))
    job = reconciled(csv(f"Doklad;Základ dane\n{rows}"), **WHOLE_JANUARY)

    with CaptureQueriesContext(connection) as queries:
        page = dod.get("/uploads/reconciliation/")

    assert "missing 900, extra 0" in text_of(page)
    assert len(json.dumps(job.summary)) < 1_000
    assert not any('"details"' in query["sql"] for query in queries)
    assert "F899" in text_of(dod.get(job.get_absolute_url()))
