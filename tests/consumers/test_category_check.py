import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone

from consumers import exporters
from consumers.exporters import CategoryCheck
from consumers.models import MeteringPoint
from participants.models import Membership
from portal.demo import parties
from spreadsheets.exports import services
from spreadsheets.job_tables import ExportTable
from spreadsheets.models import Export, ExportPart
from tests.consumers.registry import assign, assignment, register
from tests.market import downloaded, html, point, sheet_rows, table_rows, upload

CHECK = "/category-check/"
COLUMNS = (
    "ID OOM;EIC OOM;Typ odberateľa;Význam OOM;Druh OOM;EIC bilančnej skupiny;Dodávateľ;Sústava;"
    "Prevádzkovateľ sústavy;Kategória odberateľa od;Kategória odberateľa do"
)


@pytest.fixture(autouse=True)
def _assignments(market):
    assign(assignment("1.1.2026", "Domácnosť"))
    assign(
        assignment("1.1.2026", "InyOdberateľDo30", serial=3),
        assignment("1.7.2026", "SocZariadenie", serial=3),
    )
    assign(assignment("1.1.2026", "Iný", serial=2), by="dod-b")


def started(client, url=CHECK, **fields):
    assert client.post(url, {"day": "15.1.2026", "format": "csv", **fields}).url == "/exports/"
    return Export.unscoped.latest("pk")


def made(export):
    services.run(export.pk, now=timezone.now())
    export.refresh_from_db()
    return export


def exported(client, url=CHECK, **fields):
    return downloaded(client.get(f"/exports/{made(started(client, url, **fields)).pk}/"))


def csv_rows(data):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";"))


def test_the_check_has_exactly_the_eleven_columns(dod):
    headers, *rows = csv_rows(exported(dod))
    assert ";".join(headers) == COLUMNS
    assert rows[1] == [
        str(MeteringPoint.unscoped.get(eic=point(3)).pk),
        point(3),
        "Odberateľ s ročným odberom elektriny najviac 30 000 kWh",
        *("Odberné miesto", "Fyzické", parties.BALANCE_RESPONSIBLE, "Demo Dodávateľ A, a.s."),
        *("Demo regionálna sústava", "Demo Distribúcia, a.s.", "01.01.2026", "30.06.2026"),
    ]
    assert [(row[2], row[9], row[10]) for row in (rows[0], rows[2])] == [
        ("Domácnosť", "01.01.2026", ""),
        ("Nezadané", "", ""),
    ]


@pytest.mark.parametrize(
    ("username", "fields", "serials"),
    [
        ("dod", {"categories": ["household", "other", "social_facility"]}, [1]),
        ("dod", {"categories": ["household", "social_facility"], "day": "1.7.2026"}, [1, 3]),
        ("dod-b", {"categories": ["Nezadané"]}, [4, 6, 8, 10, 12]),
        ("sz", {"categories": ["household", "other"]}, [1, 2]),
        ("pds", {"day": "31.12.2025", "categories": ["household"]}, []),
        ("mds", {"categories": ["household"]}, []),
    ],
)
def test_any_mix_of_categories_is_exported_for_the_date(client_of, username, fields, serials):
    rows = sheet_rows(exported(client_of(username), format="xlsx", **fields))[1:]
    assert [row[1] for row in rows] == [point(serial) for serial in serials]


def test_the_page_counts_by_category_and_a_balance_responsible_party_has_its_group_filled_in(client_of):
    client, supplier = client_of("sz"), parties.actor("dod-b").participant
    response = client.get(CHECK, {"day": "15.1.2026", "supplier": supplier.pk})
    assert [row[1] for row in table_rows(response)] == ["0", "0", "0", "1", "5"]
    assert (
        parties.BALANCE_RESPONSIBLE in html(response).xpath("//*[@name='balance_group']/*[@selected]")[0].text
    )


def test_rows_and_parts_come_in_batches_and_add_up_to_the_whole(dod, monkeypatch):
    whole = exported(dod)
    monkeypatch.setattr(exporters, "_IDS_AT_ONCE", 3)
    monkeypatch.setattr(services, "_PART_BYTES", 100)
    assert exported(dod) == whole
    assert Export.unscoped.latest("pk").parts.count() > 10


def test_an_export_waits_in_the_list_for_its_owner_alone(dod, client_of):
    export = started(dod)
    assert (table_rows(dod.get("/exports/"))[0][3], dod.get(f"/exports/{export.pk}/").status_code) == (
        "Being prepared",
        404,
    )
    made(made(export))
    assert table_rows(dod.get("/exports/"))[0][3:] == ["Done", "14", "category-check-2026-01-15.csv"]
    colleague = client_of("dod-admin")
    assert (table_rows(colleague.get("/exports/")), colleague.get(f"/exports/{export.pk}/").status_code) == (
        [],
        404,
    )
    assert export.parts.count() == 1


def test_the_list_asks_again_for_as_long_as_it_shows_an_export_being_prepared(dod, monkeypatch):
    export = started(dod)
    for_page = ExportTable.for_page

    def finish_once_the_rows_are_read(table, request):
        page = for_page(table, request)
        made(export)
        return page

    monkeypatch.setattr(ExportTable, "for_page", finish_once_the_rows_are_read)
    pages = [dod.get("/exports/") for _ in range(2)]
    assert [(table_rows(page)[0][3], 'hx-trigger="every 1s"' in page.text) for page in pages] == [
        ("Being prepared", True),
        ("Done", False),
    ]


def test_an_export_fails_if_it_crashes_or_its_user_has_lost_the_role(dod, monkeypatch):
    crashing, orphaned = started(dod), started(dod)
    with monkeypatch.context() as patch:
        patch.setattr(CategoryCheck, "rows", lambda *arguments: (1 / 0 for _ in "x"))
        made(crashing)
    Membership.objects.filter(user=orphaned.user).delete()
    assert (crashing.state, made(orphaned).state, ExportPart.unscoped.count()) == ("failed", "failed", 0)


def test_the_sweep_resends_a_dropped_export_and_clears_old_ones(dod, django_capture_on_commit_callbacks):
    made(started(dod))
    started(dod)
    with django_capture_on_commit_callbacks() as tasks:
        services.sweep(now=timezone.now() + timedelta(days=29))
    assert (len(tasks), Export.unscoped.count()) == (1, 2)
    services.sweep(now=timezone.now() + timedelta(days=31))
    assert (Export.unscoped.count(), ExportPart.unscoped.count()) == (0, 0)


def test_the_export_of_consumers_has_ones_own_and_keeps_a_formula_as_text(dod):
    eic = register("00123455", name="=Vzorové mlyny")
    register("99000008", by="dod-b")
    [row] = csv_rows(exported(dod, "/consumers/export/"))[1:]
    assert (row[0], row[2], row[11], row[12]) == ("'=Vzorové mlyny", "00123455", "Áno", eic)


def test_oktes_export_says_whose_each_row_is_and_a_suppliers_uploads_again(dod, client_of):
    register("00123455")
    register("00123455", by="dod-b")
    rows = csv_rows(exported(client_of("okte"), "/consumers/export/"))
    assert [row[-1] for row in rows] == [
        "Zadal",
        "Demo Dodávateľ A, a.s.",
        parties.actor("dod-b").participant.name,
    ]
    job = upload(dod, {"a.csv": exported(dod, "/consumers/export/")}, "consumers")
    assert (job.summary["unchanged"], job.findings.count()) == (1, 0)


@pytest.mark.parametrize("day", ["15.1.2026", "15.3.2026", "30.6.2026"])
def test_a_categorys_dates_run_on_through_changes_of_consumer(dod, day):
    assign(
        assignment("1.1.2025", "InyOdberateľDo30", serial=3),
        assignment("1.6.2025", "Iný", serial=3),
        assignment("1.3.2026", "InyOdberateľDo30", register("00123455"), serial=3),
        assignment("1.5.2026", "InyOdberateľDo30", register("99000008"), serial=3),
        assignment("1.9.2026", "InyOdberateľDo30", serial=3),
    )
    assert csv_rows(exported(dod, day=day))[2][9:] == ["01.01.2026", "30.06.2026"]


def test_counting_leads_to_an_address_that_holds_the_parameters(dod):
    response = dod.post(CHECK, {"day": "15.1.2026", "categories": ["household", "other"]})
    assert [row[1] for row in table_rows(dod.get(response.url))] == ["1", "0", "0", "0", "0"]


def test_users_text_stays_text_and_a_gap_in_the_ids_is_skipped(client_of, django_assert_max_num_queries):
    operator = parties.actor("pds").participant
    MeteringPoint.unscoped.create(pk=10**12, eic=point(77), operator=operator, meaning="=1+1", kind='a;"b"')
    export = started(okte := client_of("okte"))
    with django_assert_max_num_queries(20):
        made(export)
    last_line = downloaded(okte.get(f"/exports/{export.pk}/")).decode().split("\r\n")[-2]
    assert last_line == f"""1000000000000;{point(77)};Nezadané;'=1+1;"a;""b\""";;;;{operator.name};;"""
