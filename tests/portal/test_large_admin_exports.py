import pytest
from django.apps import apps
from django.contrib import admin
from import_export.admin import ExportMixin

from participants.models import User
from spreadsheets.exports.admin_tables import AdminTable
from tests.market import downloaded, html, point, sheet_rows
from tests.portal.test_large_exports import fetch, made, started
from tests.renewables import settlement

POINTS = "/admin/consumers/meteringpoint/export/"


def export(client, url, *, only=None, file_format="0"):
    [form] = html(client.get(url)).xpath("//form[.//select[@name='format']]")
    fields = {name: value for name, value in form.form_values() if value != "on" or not only or name in only}
    return client.post(url, fields | {"format": file_format})


def test_each_table_is_the_same_file_at_once_and_as_a_job(client_of, monkeypatch):
    settlement.create()
    okte = client_of("okte")
    models = filter(admin.site.is_registered, apps.get_models())
    tables = [each._meta for each in models if isinstance(admin.site.get_model_admin(each), ExportMixin)]
    # Participants lie below exports in the layers, and a market has a few hundred.
    tables = [each for each in tables if each.model_name != "participant"]
    urls = [f"/admin/{each.app_label}/{each.model_name}/export/" for each in tables]
    at_once = {url: downloaded(export(okte, url, file_format="1")) for url in urls}
    assert len(at_once) == 6
    monkeypatch.setattr(AdminTable, "most_at_once", 0)
    for url, content in at_once.items():
        assert downloaded(fetch(okte, made(started(export(okte, url, file_format="1"))))) == content, url


def test_a_job_keeps_the_search_and_the_chosen_columns(client_of, monkeypatch):
    monkeypatch.setattr(AdminTable, "most_at_once", 0)
    okte = client_of("okte")
    job = made(started(export(okte, f"{POINTS}?q={point(3)}", only={"meteringpointresource_eic"})))
    assert sheet_rows(downloaded(fetch(okte, job))) == [("eic",), (point(3),)]


@pytest.mark.parametrize("loss", [{"is_staff": False}, {"is_superuser": False}])
def test_who_has_lost_the_admin_or_the_table_gets_no_file(client_of, monkeypatch, loss):
    monkeypatch.setattr(AdminTable, "most_at_once", 0)
    okte = client_of("okte")
    done, waiting = made(started(export(okte, POINTS))), started(export(okte, POINTS))
    User.objects.filter(username="okte").update(**loss)
    assert fetch(okte, done).status_code in (403, 404)
    assert made(waiting).state == "failed"
