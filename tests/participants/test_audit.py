from datetime import datetime

import pytest
from django.contrib.auth.models import Permission
from django.db import DatabaseError, transaction

from participants.models import AuditEntry, User
from tests import pki
from tests.market import PASSWORD, send, table_rows
from tests.tsvd.builders import an_invoice


@pytest.fixture
def news(trusted):
    """The entries since it was last called."""
    seen = [AuditEntry.objects.latest("pk").pk]

    def since():
        entries = list(AuditEntry.objects.filter(pk__gt=seen[0]).order_by("pk"))
        seen[0] = AuditEntry.objects.latest("pk").pk
        return [(entry.action, entry.username, entry.subject) for entry in entries]

    return since


def test_logins_sends_reads_and_downloads_are_recorded(client, news):
    [message] = send(an_invoice())
    for name, password in (("dod", "wrong"), ("my-secret-password", "x"), ("dod", PASSWORD)):
        client.post("/accounts/login/", {"login": name, "password": password})
    page = message.get_absolute_url()
    for url in ("/", page, f"{page}xml/", "/messages/999999/", "/messages/received/export.csv"):
        client.get(url)
    client.post("/accounts/logout/")
    assert news() == [
        ("send", "pds", message.document_number),
        ("refusal", "dod", "password"),
        ("refusal", "", "unknown user"),
        ("login", "dod", ""),
        ("read", "dod", page),
        ("download", "dod", f"{page}xml/"),
        ("download", "dod", "/messages/received/export.csv"),
        ("logout", "dod", ""),
    ]


def test_changes_of_rights_are_recorded_with_their_author_and_without_passwords(client_of, news):
    administrator, user = client_of("pds-admin"), User.objects.get(username="pds")
    certificate = pki.register("pds")
    news()
    administrator.post(f"/users/{user.pk}/", {"roles": "PDS_ADMIN"})
    administrator.post(f"/users/{user.pk}/password/")
    administrator.post(f"/users/{user.pk}/certificates/{certificate.pk}/remove/")
    entries = news()
    assert {entry[:2] for entry in entries} == {("rights", "pds-admin")}
    assert [entry[2].partition("; user_id")[0] for entry in entries] == [
        "user pds changed; is_active = False",
        "membership pds: PDS Admin, Demo Distribúcia, a.s. (24X-DEMO-PDS---2) added",
        "membership pds: PDS, Demo Distribúcia, a.s. (24X-DEMO-PDS---2) removed",
        "user pds changed; password",
        "certificate pds: CN=pds removed",
    ]
    user.user_permissions.add(Permission.objects.get(codename="view_message"))
    assert news()[0][2].startswith("user pds changed; add permission")


def test_an_administrator_sees_only_their_participants_entries_and_okte_all(client_of):
    clients = {name: client_of(name) for name in ("pds", "pds-admin", "dod-admin", "okte")}
    logins = {
        name: {row[1] for row in table_rows(clients[name].get("/audit/", {"action": "login"}))}
        for name in list(clients)[1:]
    }
    assert logins == {"pds-admin": {"pds", "pds-admin"}, "dod-admin": {"dod-admin"}, "okte": set(clients)}


@pytest.mark.parametrize(
    "change", [lambda entries: entries.update(username="x"), lambda entries: entries.delete()]
)
def test_the_database_refuses_to_change_or_delete_an_entry(market, change):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        change(AuditEntry.objects.all())


def test_days_run_from_midnight_to_midnight_in_slovakia(client_of):
    for moment in ("02-02T22:59:59", "02-02T23:00:00", "02-03T22:59:59.9", "02-03T23:00:00"):
        recorded_at = datetime.fromisoformat(f"2026-{moment}Z")
        AuditEntry.objects.create(recorded_at=recorded_at, action="read", subject=moment)
    response = client_of("okte").get("/audit/", {"first_day": "3.2.2026", "last_day": "3.2.2026"})
    assert [row[4] for row in table_rows(response)] == ["02-03T22:59:59.9", "02-02T23:00:00"]
