"""Issuing a summary from the month's page, and reading it on both sides."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.utils import timezone

from messages_app.models import Delivery, Message
from participants.models import BillingDetails
from participants.roles import Role
from portal.demo import billing_details
from portal.demo.parties import MDS, SUPPLIER_A, SUPPLIER_B, actor
from spreadsheets.models import Job
from summaries import selectors
from summaries.issuing import drafts
from summaries.models import HeldDocument, Summary
from tests.market import (
    NOW,
    at_once,
    confirm,
    eic_of,
    form_values,
    html,
    point,
    table_rows,
    text_of,
    words,
    work,
)
from tests.summaries.issuing import document, held, issue, job_for, line, relay, relay_illegible

NEW = f"/summaries/2026-01/new/{SUPPLIER_A}/"
WAITING = "/summaries/2026-01/waiting/"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(NOW + timedelta(days=2)):
        yield


@pytest.fixture
def invoice(market):
    billing_details.create()
    [row] = relay(document("910", "F1", 100))
    return row


def previewed(client, url=NEW, **fields):
    response = client.post(url, form_values(client.get(url), "particulars") | fields)
    assert response.status_code == 302
    return work(Job.unscoped.latest("pk"))


def causes_of(job):
    return [row.finding.cause for row in job.findings.all()]


def test_a_clerk_issues_from_the_months_page_and_both_sides_read_it(invoice, pds, dod):
    assert html(pds.get("/billing/2026-01/")).xpath(f"//*[@hx-get='{WAITING}']")
    assert table_rows(pds.get(WAITING), "") == [
        ["Demo Dodávateľ A, a.s.", "", "1", "100.00 €", "Issue a summary invoice"]
    ]

    job = previewed(pds, advances="20,5")
    assert "Total payable102.50 €" in text_of(pds.get(job.get_absolute_url()))
    assert (job.warning_count, Summary.unscoped.count()) == (0, 0)
    confirm(pds, job)

    url = Summary.unscoped.get().get_absolute_url()
    assert html(pds.get(job.get_absolute_url())).xpath(f"//a[@href='{url}']")
    figures = ["5 Feb 2026", "19 Feb 2026", "1", "100.00 €", "102.50 €"]
    for client, partner in ((pds, "Demo Dodávateľ A, a.s."), (dod, "Demo Distribúcia, a.s.")):
        assert table_rows(client.get("/summaries/")) == [["SF2026-0001", partner, *figures]]
        page = client.get(url)
        assert "Date of supply31 Jan 2026" in text_of(page)
        assert "Variable symbol20260001" in text_of(page)
        assert html(page).xpath("//*[@id='documents']//tbody//a/@href") == [invoice.get_absolute_url()]
        assert html(client.get(invoice.get_absolute_url())).xpath("//*[@id='summary-invoice']//a/@href") == [
            url
        ]
    assert table_rows(pds.get(WAITING), "")[0][2:] == ["0", "0.00 €", ""]
    assert (Message.unscoped.count(), Delivery.unscoped.count()) == (1, 1)


def test_a_recipient_that_is_not_registered_is_shown_but_gets_no_summary(pds):
    stranger = eic_of("24X-NEZNAMY----")
    relay(document("910", "F1", 100, recipient=stranger))

    assert table_rows(pds.get(WAITING), "") == [[stranger, "", "1", "100.00 €", "Recipient not registered"]]
    assert pds.get(f"/summaries/2026-01/new/{stranger}/").status_code == 404


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("number", ""),
        ("number", "A\u200bB"),
        ("variable_symbol", "12345678901"),
        ("variable_symbol", "12a"),
        ("advances", "1,234"),
        ("advances", "-1"),
        ("advances", "NaN"),
        ("due_date", "4.2.2026"),
        ("cut_off", "6.2.2026"),
    ],
)
def test_a_wrong_value_is_named_at_its_field(pds, field, value):
    response = pds.post(NEW, form_values(pds.get(NEW), "particulars") | {field: value})

    assert html(response).xpath("//input[contains(@class, 'is-invalid')]/@name") == [field]
    assert not Job.unscoped.exists()


@pytest.mark.parametrize(
    ("last", "expected"),
    [("SF2026-0009", "SF2026-0010"), ("9/2026", "10/2026"), ("26001A", "26002A"), ("prvá", "SF2026-0001")],
)
def test_the_number_follows_the_last_one(invoice, last, expected):
    issue(last)

    assert selectors.next_number(actor("pds"), today=NOW.date()) == expected


def test_the_preview_is_checked_again_with_other_particulars(invoice, pds):
    job = previewed(pds)
    shown = form_values(pds.get(job.get_absolute_url()), "particulars")

    pds.post(f"/uploads/{job.pk}/check/", shown | {"cut_off": "2.2.2026"})
    assert "Nothing was issued" in text_of(pds.get(work(job).get_absolute_url()))
    pds.post(f"/uploads/{job.pk}/check/", shown | {"cut_off": "3.2.2026", "number": "X1"})
    confirm(pds, work(job))

    assert Summary.unscoped.get().number == "X1"


def test_a_document_that_arrives_after_the_preview_waits(invoice, pds):
    job = previewed(pds)
    relay(document("970", "S1", -100, of="F1", minute=1), now=NOW + timedelta(days=2, hours=1))

    confirm(pds, job)

    assert held(Summary.unscoped.get()) == [("F1", 100, "")]


@pytest.mark.parametrize(
    "change",
    [
        lambda: relay(document("910", "F2", 0, point=point(3))),
        lambda: BillingDetails.unscoped.update(city="Nitra"),
    ],
    ids=["a document from before the cut-off", "billing details"],
)
def test_only_what_was_previewed_is_issued(invoice, pds, change):
    job = previewed(pds)
    change()

    assert confirm(pds, job).preview_was_outdated
    assert not HeldDocument.unscoped.exists()
    assert not Summary.unscoped.exists()
    assert confirm(pds, job).state == "done"
    assert Summary.unscoped.count() == 1


def test_a_double_click_issues_one(invoice, pds):
    first, second = previewed(pds), previewed(pds)

    for job in (second, second, first):
        confirm(pds, job)

    assert (Summary.unscoped.count(), first.replaced_by) == (1, second)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("numbers", [("1", "1"), ("1", "2")])
def test_two_clerks_at_once_issue_one(invoice, pds, numbers):
    jobs = [work(job_for(number)) for number in numbers]
    for job in jobs:
        pds.post(f"/uploads/{job.pk}/confirm/", {"digest": job.digest})

    at_once(*(lambda job=job: work(job) for job in jobs))

    assert sorted((job.state, job.change_count) for job in jobs) == [("done", 0), ("done", 1)]
    assert held(Summary.unscoped.get()) == [("F1", 100, "")]


def test_a_number_in_use_leads_to_its_summary_and_is_refused_for_another_supplier(invoice, pds):
    summary = issue("S1")
    relay(
        document("910", "F2", 5, point=point(3)),
        document("910", "F3", 5, recipient=SUPPLIER_B, point=point(2)),
    )

    again = previewed(pds, number="S1")
    other = previewed(pds, NEW.replace(SUPPLIER_A, SUPPLIER_B), number="S1")

    assert html(pds.get(again.get_absolute_url())).xpath(f"//a[@href='{summary.get_absolute_url()}']")
    assert (other.state, causes_of(other)) == ("refused", ["summary-number-taken"])
    assert Summary.unscoped.get() == summary


def test_the_preview_warns_of_what_the_summary_cannot_bill(invoice, pds):
    plain = document("910", "F2", line(10, vat=None))
    totals = replace(plain.totals, net=Decimal(11), surcharges=Decimal(2), payable=Decimal(13))
    relay(replace(plain, totals=totals), document("910", "F3", 5, currency="SKK"))
    relay_illegible(document("910", "F4", 6))

    assert {cause.removeprefix("summary-") for cause in causes_of(previewed(pds))} == {
        *("no-vat", "total-differs", "surcharges", "other-currency", "illegible-document")
    }


def test_too_many_documents_or_euros_are_refused(invoice, pds, monkeypatch):
    relay(*(document("910", number, line(10**9, "6000000")) for number in ("F2", "F3")))
    assert causes_of(previewed(pds)) == ["summary-total-too-large"]

    monkeypatch.setattr(drafts, "MOST_DOCUMENTS", 1)
    job = previewed(pds)
    assert (job.state, causes_of(job)) == ("refused", ["summary-too-large"])


def test_missing_billing_details_are_named_before_and_after_the_issue(invoice, pds):
    BillingDetails.unscoped.filter(participant__eic=SUPPLIER_A).update(tax_number="")
    job = previewed(pds)
    pages = [pds.get(job.get_absolute_url())]
    confirm(pds, job)
    pages.append(pds.get(f"{Summary.unscoped.get().get_absolute_url()}ubl.xml", follow=True))

    assert causes_of(job) == ["summary-no-e-invoice"]
    for page in pages:
        notice = html(page).get_element_by_id("missing-details")
        [lack] = map(words, notice.xpath(".//li"))
        assert "DIČ" in lack
        assert "Demo Dodávateľ A" in lack
        assert notice.xpath(".//a/@href") == ["/billing-details/"]


def test_documents_are_paged_and_found(market, dod):
    relay(*(document("910", f"F{serial:02}", 1) for serial in range(52)))
    url = issue("1").get_absolute_url()

    def numbers(query):
        return [row[0] for row in table_rows(dod.get(url + query), "//*[@id='documents']")]

    assert (numbers("?page=2"), numbers("?text=f07")) == (["F50", "F51"], ["F07"])
    assert html(dod.get(url)).xpath("//a[@rel='next']/@href") == ["?page=2#documents"]


def test_a_participant_on_both_sides_sees_each_sides_summaries_in_its_role(market, client_of):
    relay(document("910", "F1", 100, recipient=MDS))
    relay(document("910", "M1", 100, sender=MDS), by="mds")
    issue("RECEIVED", supplier=MDS)
    issue("ISSUED", by="mds")

    def numbers(role, query=""):
        return [row[0] for row in table_rows(client_of("mds", role=role).get(f"/summaries/{query}"))]

    assert (numbers(Role.PDS), numbers(Role.DOD)) == (["ISSUED"], ["RECEIVED"])
    assert numbers(Role.DOD, "?text=distrib&first_day=5.2.2026") == ["RECEIVED"]
    assert numbers(Role.DOD, "?last_day=4.2.2026") == []


@pytest.mark.parametrize(("advances", "payee"), [("122.99", "pds"), ("123.01", "dod")])
def test_the_account_shown_is_that_of_the_party_who_is_paid(invoice, dod, advances, payee):
    summary = issue("S1", advances=Decimal(advances))
    [account] = html(dod.get(summary.get_absolute_url())).xpath("//*[@class='account']/dd")
    details = BillingDetails.unscoped.get(participant=actor(payee).participant)
    assert words(account).replace(" ", "") == details.iban


def test_the_suppliers_home_lists_its_own_summaries_up_to_their_due_date(invoice, pds, dod):
    relay(document("910", "B1", 7, recipient=SUPPLIER_B, point=point(2)))
    today = timezone.localdate()
    issue("OF-B", supplier=SUPPLIER_B)
    issue("PAST", issue_date=today - timedelta(days=1), due_date=today - timedelta(days=1))
    relay(document("910", "F2", 10, point=point(3)))
    issue("TODAY", due_date=today)

    def listed(client):
        return [words(each) for each in html(client.get("/")).xpath("//*[@id='summaries-due']//tbody//a")]

    assert (listed(dod), listed(pds)) == (["TODAY"], [])
