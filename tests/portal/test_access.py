"""Every URL against every role. The data are the regional operator's and supplier A's."""

import io
import zipfile
from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from billing.models import PreviewEntry
from billing.runs.services import start_run
from code_lists.models import CodeList, OwnCode
from complaints.models import Attachment
from consumers.models import Assignment, ConsumerRecord, MeteringPoint
from gateway.models import Receipt
from gateway.services import receiving
from messages_app.models import Draft
from participants.models import User
from participants.roles import Role
from portal.demo.parties import actor
from renewables.models import Statement
from spreadsheets.models import Export
from spreadsheets.tasks import run_export, run_job
from tests import pki
from tests.billing.runs import billing_month
from tests.complaints import desk
from tests.consumers.registry import assign, assignment, load, register
from tests.gateway.systems import work
from tests.market import NOW, invoice_book, invoice_row, send, upload
from tests.messages_app.forms import LINE, preview, typed
from tests.messages_app.lines.files import export_new
from tests.renewables import settlement
from tests.summaries.issuing import issue
from tests.summaries.reconciliation.lists import WHOLE_JANUARY, address_of, reconciled, table
from tests.tariffs import price_lists
from tests.tsvd.builders import an_invoice, some_intervals
from tests.verification import stored

SECRET = "SECRET-DOCUMENT"

CONSUMER = "SECRET-CONSUMER"
REQUEST = "SECRET-REQUEST"
GAP = ("point=24ZDM0000000001J", "first_day=1.1.2026", "last_day=31.1.2026", "wanted=both")

OVERSEERS = {"okte", "sz"}
ADMINISTRATORS = {"pds-admin", "dod-admin"}
OWNER = {"pds", "pds-admin"}
RECIPIENT = {"dod", "dod-admin"}
OPERATORS = OWNER | {"seps", "mds"}
SUPPLIERS = RECIPIENT | {"dod-b", "mds:DOD"}
PARTIES, CLERKS = OWNER | RECIPIENT, OPERATORS | SUPPLIERS
UPLOADERS, KEEPERS = CLERKS | {"okte"}, SUPPLIERS | {"okte"}
LOADERS = OPERATORS | {"okte"}
REGISTRY = UPLOADERS | {"sz"}
SETTLERS = {"vykupca", "vyrobca", "okte"}
SIGNED_IN = REGISTRY | SETTLERS | {"basic", "no-role"}
ANYONE = SIGNED_IN | {"outsider"}

# Name, request, who is served, and who gets "not found" because the object is another's.
# Everyone else is forbidden, and the outsider is sent to log in.
TABLE = [
    ("home", "GET /", SIGNED_IN),
    ("health", "GET /health/", ANYONE),
    ("metrics", "GET /metrics/", set(), ANYONE),
    ("set_language", "POST /language/", ANYONE),
    ("account_login", "GET /accounts/login/", ANYONE),
    ("account_logout", "GET /accounts/logout/", ANYONE),
    ("account_inactive", "GET /accounts/inactive/", ANYONE),
    ("account_change_password", "GET /accounts/password/", SIGNED_IN),
    ("account_set_password", "GET /accounts/password/set/", SIGNED_IN),
    ("profile", "GET /accounts/profile/", SIGNED_IN),
    ("account_reauthenticate", "GET /accounts/confirm/", SIGNED_IN),
    ("mfa_index", "GET /accounts/totp/", SIGNED_IN),
    ("mfa_authenticate", "GET /accounts/totp/login/", ANYONE),
    ("mfa_reauthenticate", "GET /accounts/totp/confirm/", SIGNED_IN),
    ("mfa_activate_totp", "GET /accounts/totp/on/", SIGNED_IN),
    ("mfa_deactivate_totp", "GET /accounts/totp/off/", set(), SIGNED_IN),
    ("audit_log", "GET /audit/", ADMINISTRATORS | {"okte"}),
    ("billing_details", "GET /billing-details/", CLERKS),
    ("edit_billing_details", "GET /billing-details/edit/", ADMINISTRATORS),
    ("colleagues:index", "GET /users/", ADMINISTRATORS),
    ("colleagues:new_person", "GET /users/new/", ADMINISTRATORS),
    ("colleagues:new_system", "GET /users/new-system/", ADMINISTRATORS),
    ("colleagues:detail", "GET /users/{user}/", {"pds-admin"}, ADMINISTRATORS),
    ("colleagues:password", "POST /users/{user}/password/", {"pds-admin"}, ADMINISTRATORS),
    ("colleagues:remove_totp", "POST /users/{user}/totp/remove/", {"pds-admin"}, ADMINISTRATORS),
    (
        "colleagues:remove_certificate",
        "POST /users/{user}/certificates/{certificate}/remove/",
        {"pds-admin"},
        ADMINISTRATORS,
    ),
    ("gateway:service", "GET /interfaces/Consumers/service.svc", ANYONE),
    ("gateway:certificate", "GET /certificate/", ANYONE),
    ("gateway:connection", "GET /connection/", CLERKS),
    ("gateway:receipts", "GET /receipts/", OPERATORS | SUPPLIERS | {"okte"}),
    ("gateway:receipt", "GET /receipts/{receipt}/", OWNER | {"okte"}, OPERATORS | SUPPLIERS),
    ("gateway:aperak", "GET /receipts/{receipt}/aperak.xml", OWNER | {"okte"}, OPERATORS | SUPPLIERS),
    ("gateway:resend_aperak", "POST /receipts/{receipt}/resend/", {"okte"}),
    ("gateway:overview", "GET /gateway/", {"okte"}),
    ("gateway:partner", "GET {partner}/", {"okte"}),
    ("gateway:endpoint", "GET {partner}/endpoints/mail/", {"okte"}),
    ("gateway:try_endpoint", "POST {partner}/endpoints/push/try/", set(), {"okte"}),
    ("gateway:retry", "POST {partner}/queues/messages/retry/", {"okte"}),
    ("gateway:park", "POST {partner}/queues/messages/park/", {"okte"}),
    ("gateway:resend", "POST {partner}/queues/messages/resend/", {"okte"}),
    ("switch_role", "POST /accounts/role/ actor=24X-DEMO-PDS---2:PDS", {"pds"}, SIGNED_IN),
    ("verification:index", "GET /check/", CLERKS),
    ("verification:month", "GET /check/2026-01/", CLERKS),
    ("verification:progress", "GET /check/2026-01/progress/", CLERKS),
    ("verification:check_earlier", "POST /check/2026-01/earlier/", CLERKS),
    ("verification:export", "GET /check/2026-01/export.csv", CLERKS),
    ("verification:accept", "POST /check/2026-01/accept/", SUPPLIERS),
    ("verification:dispute", "POST /check/2026-01/dispute/", SUPPLIERS),
    ("verification:take_back", "POST /check/2026-01/take-back/", SUPPLIERS),
    ("billing:index", "GET /billing/", OPERATORS),
    ("billing:settings", "GET /billing/settings/", OPERATORS),
    ("billing:number_examples", "GET /billing/settings/examples/", OPERATORS),
    ("billing:month_progress", "GET /billing/2026-01/progress/", OPERATORS),
    ("billing:start", "POST /billing/2026-01/run/", OPERATORS),
    ("billing:hand_over", "POST /billing/2026-01/hand-over/ all=1", OPERATORS),
    ("sample_sheet", "GET /demo/2026-01/sheet.xlsx", set(), OPERATORS),
    ("billing:month", "GET /billing/2026-01/", OPERATORS),
    ("billing:grid", "GET /billing/2026-01/grid/", OPERATORS),
    ("billing:grid", "POST /billing/2026-01/grid/ preview=1", OPERATORS),
    ("billing:grid_save", "POST /billing/2026-01/grid/save/", OPERATORS),
    ("billing:states_sheet", "GET /billing/2026-01/meter-states.xlsx", OPERATORS),
    ("billing:last_states_sheet", "GET /billing/meter-states.xlsx", OPERATORS),
    ("jobs:upload", "GET /uploads/meter-states/", OPERATORS),
    ("billing:run_invoices", "GET /billing/runs/{run}/invoices/", OWNER, OPERATORS),
    ("billing:run_invoice", "GET /billing/runs/{run}/invoices/{position}/", OWNER, OPERATORS),
    ("billing:run_left_out", "GET /billing/runs/{run}/left-out/", OWNER, OPERATORS),
    ("summaries:index", "GET /summaries/", CLERKS),
    ("summaries:waiting", "GET /summaries/2026-01/waiting/", OPERATORS),
    ("summaries:new", "GET /summaries/2026-01/new/24X-DEMO-DOD-A-P/", OPERATORS),
    ("summaries:detail", "GET /summaries/{summary}/", PARTIES, CLERKS),
    ("summaries:add_details", "POST /summaries/{summary}/billing-details/", OWNER, OPERATORS),
    ("summaries:download", "GET /summaries/{summary}/980.xml", PARTIES, CLERKS),
    ("summaries:download", "GET /summaries/{summary}/documents.xlsx", PARTIES, CLERKS),
    ("jobs:upload", "GET /uploads/reconciliation/", SUPPLIERS),
    ("summaries:reconciliation_entries", "GET {reconciliation}/missing/", RECIPIENT, SUPPLIERS),
    ("summaries:reconciliation_download", "GET {reconciliation}/result.xlsx", RECIPIENT, SUPPLIERS),
    ("consumers:suggest_points", "GET /points/suggest/", REGISTRY),
    ("consumers:points", "GET /points/", REGISTRY),
    ("consumers:point", "GET /points/24ZDM0000000001J/", PARTIES | OVERSEERS, REGISTRY),
    ("consumers:new_point", "GET /points/new/", LOADERS),
    ("consumers:edit_point", "GET /points/24ZDM0000000001J/edit/", OWNER | {"okte"}, LOADERS),
    ("consumers:change_supplier", "GET /points/24ZDM0000000001J/supplier/", OWNER | {"okte"}, LOADERS),
    ("tariffs:point", "GET /points/24ZDM0000000001J/terms/", OWNER, OPERATORS),
    ("tariffs:new_terms", "GET /points/24ZDM0000000001J/terms/new/", OWNER, OPERATORS),
    ("tariffs:edit_terms", "GET /points/24ZDM0000000001J/terms/1/", OWNER, OPERATORS),
    ("tariffs:delete_terms", "POST /points/24ZDM0000000001J/terms/1/delete/", OWNER, OPERATORS),
    ("tariffs:new_meter", "GET /points/24ZDM0000000001J/meters/new/", OWNER, OPERATORS),
    ("tariffs:edit_meter", "GET /points/24ZDM0000000001J/meters/1/", OWNER, OPERATORS),
    ("tariffs:exchange_meter", "GET /points/24ZDM0000000001J/meters/1/exchange/", OWNER, OPERATORS),
    ("tariffs:take_out_meter", "GET /points/24ZDM0000000001J/meters/1/take-out/", OWNER, OPERATORS),
    ("tariffs:delete_meter", "POST /points/24ZDM0000000001J/meters/1/delete/", OWNER, OPERATORS),
    ("consumers:assignment_xml", "GET /assignments/{assignment}/751.xml", PARTIES | OVERSEERS, REGISTRY),
    ("consumers:assign", "GET /points/assign/?selected={point}", SUPPLIERS),
    ("consumers:withdraw", "POST /assignments/{assignment}/withdraw/", RECIPIENT, SUPPLIERS),
    ("consumers:category_check", "GET /category-check/", REGISTRY),
    ("consumers:consumers", "GET /consumers/", KEEPERS),
    ("consumers:suggest_consumers", "GET /consumers/suggest/", KEEPERS),
    ("consumers:export_consumers", "POST /consumers/export/ format=csv", KEEPERS),
    ("consumers:new_consumer", "GET /consumers/new/", KEEPERS),
    ("consumers:consumer", "GET /consumers/{record}/", RECIPIENT | {"okte"}, KEEPERS),
    ("consumers:consumer", "POST /consumers/{record}/", RECIPIENT, KEEPERS),
    ("consumers:consumer_xml", "GET /consumers/{record}/752.xml", RECIPIENT | {"okte"}, KEEPERS),
    ("complaints:index", "GET /complaints/", UPLOADERS),
    ("complaints:export", "GET /complaints/export.csv", UPLOADERS),
    ("complaints:notices", "GET /notices/", UPLOADERS),
    ("complaints:choose", "GET /complaints/new/", CLERKS),
    ("complaints:dispute_question", "POST /complaints/new/invoice/question/", SUPPLIERS),
    ("complaints:dispute", "GET /complaints/new/invoice/?selected={message}", SUPPLIERS),
    ("complaints:missing", f"GET /complaints/new/missing/?{'&'.join(GAP)}", SUPPLIERS),
    ("complaints:from_gap", f"POST /complaints/new/gap/ {' '.join(GAP)}", SUPPLIERS),
    ("complaints:incorrect", "GET /complaints/new/incorrect/{message}/", RECIPIENT, SUPPLIERS),
    ("complaints:code_list", "GET /complaints/new/code-list/", CLERKS),
    ("complaints:detail", "GET /complaints/{dispute}/", PARTIES, UPLOADERS),
    ("complaints:news", "GET /complaints/{dispute}/news/", PARTIES, UPLOADERS),
    ("complaints:assign", "POST /complaints/{dispute}/assign/", PARTIES, UPLOADERS),
    ("complaints:xml", "GET /complaints/{dispute}/xml/", PARTIES, UPLOADERS),
    ("complaints:attachment", "GET /complaints/attachments/{attachment}/", PARTIES, UPLOADERS),
    ("complaints:correct", "POST /complaints/{dispute}/correct/", OWNER, OPERATORS),
    ("complaints:resend", "POST /complaints/{with_okte}/resend/", {"okte"}),
    ("complaints:transform", "POST /complaints/{with_okte}/transform/", {"okte"}),
    ("complaints:transform_progress", "GET /complaints/{with_okte}/transform/progress/", {"okte"}),
    ("complaints:mend", "POST /complaints/{dispute}/mend/", set(), {"okte"}),
    ("reports:completeness", "GET /reports/completeness/", UPLOADERS),
    ("reports:gaps", "GET /reports/completeness/gaps/?format=csv", UPLOADERS),
    ("reports:workbook", "GET /reports/completeness/workbook/?wanted=invoice", OPERATORS),
    ("reports:volumes", "GET /reports/volumes/", UPLOADERS),
    ("reports:messages", "GET /reports/volumes/messages/?first_month=2026-01", UPLOADERS),
    ("reports:delivery", "GET /reports/delivery/", UPLOADERS),
    ("reports:refusals", "GET /reports/refusals/?first_month=2026-01", UPLOADERS),
    ("reports:refused", "GET /reports/refusals/rows/?first_month=2026-01", UPLOADERS),
    ("reports:complaints", "GET /reports/complaints/", UPLOADERS),
    ("reports:categories", "GET /reports/consumption/", SUPPLIERS),
    ("reports:consumers", "GET /reports/consumption/consumers/", SUPPLIERS),
    ("renewables:index", "GET /statements/", SETTLERS),
    ("renewables:export", "GET /statements/export.xml", SETTLERS),
    ("renewables:statement", "GET /statements/{top_up}/", SETTLERS - {"vykupca"}, SETTLERS),
    ("renewables:download", "GET /statements/{top_up}/statement.xml", SETTLERS - {"vykupca"}, SETTLERS),
    ("renewables:plants", "GET /plants/", SETTLERS),
    ("renewables:plant", f"GET /plants/{settlement.A}/", SETTLERS - {"vykupca"}, SETTLERS),
    ("renewables:due", "GET /evaluations/", {"okte"}),
    ("renewables:prefilled", "GET /evaluations/daily/{yesterday}.xlsx", {"okte"}),
    ("jobs:upload", "GET /uploads/settlement/", {"okte"}),
    ("jobs:upload", "GET /uploads/tariffs/", OPERATORS),
    ("exports:index", "GET /exports/", REGISTRY | SETTLERS),
    ("exports:download", "GET /exports/{export}/", {"dod"}, REGISTRY | SETTLERS),
    ("jobs:upload", "GET /uploads/points/", OPERATORS | {"okte"}),
    ("jobs:upload", "GET /uploads/terms/", OPERATORS),
    ("jobs:upload", "GET /uploads/meters/", OPERATORS),
    ("jobs:upload", "GET /uploads/consumers/", KEEPERS),
    ("jobs:upload", "GET /uploads/assignments/", SUPPLIERS),
    ("jobs:result", "GET /uploads/{consumer_job}/result/", RECIPIENT, UPLOADERS),
    ("messages:templates", "GET /templates/", SIGNED_IN),
    ("messages:template", "GET /templates/invoices.xlsx", SIGNED_IN),
    ("messages:schema", "GET /schemas/INVOIC.xsd", ANYONE),
    ("code_lists:index", "GET /code-lists/", SIGNED_IN),
    ("code_lists:detail", "GET /code-lists/{code_list}/", SIGNED_IN),
    ("code_lists:export", "GET /code-lists/{code_list}/export.csv", SIGNED_IN),
    ("code_lists:adopt", "POST /code-lists/{code_list}/adopt/", {"pds-admin"}),
    ("code_lists:item_names", "GET /code-lists/names/?item=A&sub_item=", OPERATORS),
    ("code_lists:own_codes", "GET /code-lists/operators/{operator}/", SIGNED_IN),
    ("code_lists:new_own_code", "GET /code-lists/own/new/", OPERATORS),
    ("code_lists:own_code", "GET /code-lists/own/{own_code}/", OWNER, OPERATORS),
    ("code_lists:delete_own_code", "POST /code-lists/own/{own_code}/delete/", OWNER, OPERATORS),
    ("tariffs:price_lists", "GET /price-lists/", SIGNED_IN),
    ("tariffs:price_list", "GET /price-lists/{operator}/", SIGNED_IN),
    ("tariffs:tariff", "GET /price-lists/{operator}/tariff/?name=C2", SIGNED_IN),
    ("tariffs:export_prices", "GET /price-lists/{operator}/export.csv", SIGNED_IN),
    ("tariffs:copy_prices", "POST /price-lists/{operator}/copy/ name=C2", OPERATORS),
    ("tariffs:version", "GET /price-lists/version/?name=C2&from=2026-01-01", OWNER, OPERATORS),
    ("tariffs:delete_version", "POST /price-lists/version/delete/?name=C2&from=2026-01-01", OPERATORS),
    ("tariffs:new_versions", "GET /price-lists/new-versions/", OPERATORS),
    ("messages:list", "GET /messages/sent/", CLERKS),
    ("messages:list", "GET /messages/received/", CLERKS),
    ("messages:export", "GET /messages/sent/export.csv", CLERKS),
    ("messages:export", "GET /messages/received/export.xlsx", CLERKS),
    ("messages:lines", "GET /messages/invoice-lines.csv", CLERKS),
    ("messages:new_lines", "GET /messages/reading-lines/", CLERKS),
    ("messages:new_lines", "POST /messages/invoice-lines/", CLERKS),
    ("messages:line_export", "GET /messages/invoice-lines/{line_export}.csv", RECIPIENT, CLERKS),
    ("messages:found", "GET /messages/received/found/", CLERKS),
    ("messages:mark", "POST /messages/received/mark/ mark=booked", SUPPLIERS),
    ("messages:archive", "POST /messages/sent/xml.zip selected={message}", CLERKS),
    ("messages:archive", "POST /messages/received/xml.zip selected={message}", CLERKS),
    ("messages:detail", "GET /messages/{message}/", PARTIES, CLERKS),
    ("messages:xml", "GET /messages/{message}/xml/", PARTIES, CLERKS),
    ("messages:values", "GET /messages/{curve}/values.csv", PARTIES, CLERKS),
    ("messages:point", "GET /points/24ZDM0000000001J/messages/", PARTIES, CLERKS),
    (
        "messages:master_data",
        "GET /points/24ZDM0000000001J/new/021/",
        OWNER | RECIPIENT,
        OPERATORS | SUPPLIERS,
    ),
    ("messages:correct", "GET /messages/{message}/correct/", OWNER, OPERATORS),
    ("messages:correct_selected", "POST /messages/correct/ selected={message}", OPERATORS),
    ("messages:cancel", "POST /messages/cancel/ selected={message}", OPERATORS),
    ("messages:copy", "GET /messages/{message}/copy/", OWNER, OPERATORS),
    ("messages:new", "GET /messages/new/invoices/", OPERATORS),
    (
        "messages:new",
        "POST /messages/new/invoices/ action=copy transaction=910 point=24ZDM0000000001J",
        OPERATORS,
    ),
    ("messages:live", "POST /messages/new/invoices/live/", OPERATORS),
    ("messages:drafts", "GET /drafts/", OPERATORS),
    ("messages:draft", "GET /drafts/{draft}/", OWNER, OPERATORS),
    ("messages:draft", "POST /drafts/{draft}/ version=1", OWNER, OPERATORS),
    ("messages:preview", "GET /drafts/{draft}/preview/", OWNER, OPERATORS),
    ("messages:send", "POST /drafts/{draft}/send/ version=1", OWNER, OPERATORS),
    ("messages:delete_draft", "POST /drafts/{draft}/delete/", OWNER, OPERATORS),
    ("jobs:upload", "GET /uploads/quarter-hours/", OPERATORS),
    ("billing:paste_quarter_hours", "GET /billing/quarter-hours/paste/", OPERATORS),
    ("jobs:upload", "GET /uploads/messages/", CLERKS),
    ("jobs:detail", "GET /uploads/{job}/", OWNER, UPLOADERS),
    ("jobs:progress", "GET /uploads/{job}/progress/", OWNER, UPLOADERS),
    ("jobs:marked", "GET /uploads/{job}/marked/{file}/", OWNER, UPLOADERS),
    ("jobs:summary", "POST /uploads/{job}/summary/", OWNER, UPLOADERS),
    ("jobs:check_again", "POST /uploads/{job}/check/", OWNER, UPLOADERS),
    ("jobs:confirm", "POST /uploads/{job}/confirm/", OWNER, UPLOADERS),
    ("jobs:discard", "POST /uploads/{job}/discard/", OWNER, UPLOADERS),
]


def url_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from url_names(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name}"


def test_the_table_lists_every_url_outside_the_admin():
    routed = {name for name in url_names(get_resolver()) if not name.startswith("admin:")}
    assert {row[0] for row in TABLE} == routed


@pytest.fixture
def ids(pds, dod, trusted):
    metadata = {"ACCESSREF": "", "DOCUMENTNUMBER": ""}
    receiving.store_request(
        b"", file_name=REQUEST, metadata=metadata, message_id="1", actor=actor("pds"), now=NOW
    )
    work()
    consumer_job = load(dod, "consumers", (CONSUMER, "00123455", None, "Áno"))
    assign(assignment("1.1.2026", "Iný", register("00123455")))
    dod.post("/consumers/export/", {"format": "csv"})
    run_export(Export.unscoped.get().pk)
    message, curve = send(an_invoice(access_ref=SECRET), some_intervals(access_ref=SECRET))
    stored.finding(message, "5")
    preview(pds, typed(LINE, document=f"{SECRET}-2"))
    job = upload(pds, {f"{SECRET}.xlsx": invoice_book(invoice_row(f"{SECRET}-3"))})
    dispute = desk.disputed(message)
    desk.reply(dod, dispute, uploads=[desk.file("a.txt", SECRET.encode())])
    price_lists.loaded(pds, price_lists.row())
    settlement.create()
    settlement.load(settlement.row(index=None, top_up="5"))
    billing_month.set_unmetered(3)
    run = start_run(actor("pds"), billing_month.JANUARY, now=timezone.now())
    run_job(run.pk)
    return {
        "run": run.pk,
        "reconciliation": address_of(reconciled(table((SECRET, 1), ("F0", 1)), **WHOLE_JANUARY)),
        "summary": issue(f"{SECRET}-4").pk,
        "position": PreviewEntry.unscoped.get(omission="").position,
        "top_up": Statement.unscoped.get().pk,
        "yesterday": timezone.localdate() - timedelta(days=1),
        "dispute": dispute.pk,
        "attachment": Attachment.unscoped.get().pk,
        "with_okte": desk.code_change().pk,
        "receipt": Receipt.unscoped.get().pk,
        "user": User.objects.get(username="pds").pk,
        "certificate": pki.register("pds").pk,
        "partner": "/gateway/partners/24X-DEMO-DOD-A-P",
        "consumer_job": consumer_job.pk,
        "point": MeteringPoint.unscoped.get(eic=message.point_eic).pk,
        "assignment": Assignment.unscoped.get().pk,
        "record": ConsumerRecord.unscoped.get().pk,
        "export": Export.unscoped.get().pk,
        "message": message.pk,
        "line_export": export_new("dod").number,
        "curve": curve.pk,
        "code_list": CodeList.objects.get(name="SSE").pk,
        "operator": actor("pds").participant.eic,
        "own_code": OwnCode.objects.create(operator=actor("pds").participant, item="NJF").pk,
        "draft": Draft.unscoped.get().pk,
        "job": job.pk,
        "file": job.files.get().pk,
    }


@pytest.fixture
def client_for(client_of):
    User.objects.create_user("no-role", password="any")

    def make(who):
        username, _, role = who.partition(":")
        return Client() if who == "outsider" else client_of(username, role=role and Role(role))

    return make


def outcome(response):
    if response.status_code == 302 and response.url.startswith("/accounts/login/?next="):
        return "log in"
    # The health check says 503 because no worker runs.
    return "served" if response.status_code in (200, 204, 302, 503) else response.status_code


def readable(response):
    data = response.getvalue()
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def ask(client, method, url, fields):
    """Return the outcome and the content of a request, and leave the data and the cookies as they were."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = getattr(client, method.lower())(url, dict(field.split("=") for field in fields))
        content = readable(response)
        transaction.set_rollback(True)
    client.cookies = cookies
    return outcome(response), content


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_role_gets_what_the_table_says_and_nothing_of_anothers(ids, client_for, who):
    client, seen, expected = client_for(who), [], []
    for name, request, served, *not_found in TABLE:
        method, url, *fields = request.format(**ids).split()
        assert get_resolver().resolve(url.partition("?")[0]).view_name == name
        result, content = ask(client, method, url, fields)
        assert who in PARTIES or SECRET.encode() not in content, request
        assert who in PARTIES | OVERSEERS or CONSUMER.encode() not in content, request
        assert who in OWNER | {"okte"} or REQUEST.encode() not in content, request
        refusal = 404 if who in set().union(*not_found) else "log in" if who == "outsider" else 403
        seen.append((request, result))
        expected.append((request, "served" if who in served else refusal))
    assert seen == expected


@pytest.mark.parametrize("url", ["/", "/messages/sent/export.xlsx", "/drafts/", "/uploads/messages/"])
def test_the_owner_does_see_what_the_others_are_searched_for(ids, pds, url):
    assert SECRET.encode() in readable(pds.get(url))


def test_only_okte_enters_the_admin(ids, client_for):
    pages = ["/admin/", "/admin/messages_app/message/", "/admin/participants/participant/export/"]
    admitted = {who for who in ANYONE for page in pages if client_for(who).get(page).status_code == 200}
    assert admitted == {"okte"}
