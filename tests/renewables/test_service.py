"""The Invoices service, called by zeep from its WSDL."""

from datetime import date

import pytest
from lxml import etree
from zeep.exceptions import Fault

import tsvd
from participants.models import AuditEntry
from participants.roles import Role
from portal.demo import parties
from renewables.models import Walk
from tests.gateway.systems import System, cause_of, post
from tests.renewables.settlement import FARM, RIVAL, A, B, C, publish, row
from tests.tsvd.statements import a_request

NAMESPACE = "http://sfera.sk/xmtrade/oze/services/Invoices/2013/03"
MONTH = "DownloadSummaryMonthlyBuyBilling"


@pytest.fixture
def system_of(trusted, published, tmp_path):
    def make(eic):
        role = Role.BUYER if eic in (parties.BUYER, RIVAL) else Role.PRODUCER
        return System(f"system-{eic[9:12].lower()}", eic, role, tmp_path)

    return make


def request(system, flow, page=None, *, buyer=None, days=("20260101", "20260131"), case="CASE", **changes):
    """Built from the specification's tables, without the portal's serializer."""

    def dated(qualifier, datum, date_format="102"):
        return {"DATUMQUALIFIER": qualifier, "DATUM": datum, "FORMAT": date_format}

    header = ("R1", "UTILMD", "D", "01C", "UN", "E4SK40", case)
    names = (
        "REFERENCENUMBER",
        "IDENTIFIER",
        "VERSIONNUMBER",
        "RELEASENUMBER",
        "CONTROLAGENCY",
        "ASSOCCODE",
        "ACCESSREF",
    )
    sender = changes.pop("sender", system.eic)
    return {
        "UNH": dict(zip(names, header, strict=True)),
        "BGM": {
            "NAME": "702",
            "CODELISTAGENCY": "SKE",
            "DOCUMENTNUMBER": f"{sender}.R1",
            "DOCUMENTFUNC": "9",
            "RESPONSETYPE": "NA",
        },
        "DTM": dated("137", "202602150800", "203"),
        "RFF": None if page is None else {"REFERENCEQUALIFIER": "ARO", "REFERENCENUMBER": page},
        "NAD": [
            {"ACTION": action, "PARTNER": eic, "CODELISTAGENCY": "305"}
            for action, eic in (("MS", sender), ("MR", "24X-OT-SK------V"))
        ],
        "IDE": {
            "OBJECT_TYPE": "24",
            "DTM": [dated("92", days[0]), dated("93", days[1])],
            "AGR": {
                "AGREE_TYPE_ID": "OR",
                "AGREE_TYPE_DESCRIPTION": "ORI",
                "AGREE_TYPE_AGENCY": "SKE",
                "AGREE_TYPE": flow,
            },
            "NAD": buyer and {"ACTION": "VYK", "PARTNER": buyer, "CODELISTAGENCY": "305"},
        },
        "UNT": {"NUMSEG": 10 + (page is not None) + bool(buyer), "REFNUM": "R1"},
    } | changes


def call(system, method, *arguments, **options):
    """The plug-in refuses an answer that the hub has not signed."""
    return system.client("Invoices").service[method](UTILMD=request(system, *arguments, **options))


def listed(answer):
    assert answer.APERAK is None
    contracts = (
        (each, [r.REFERENCENUMBER for r in each.RFF if r.REFERENCEQUALIFIER == "IVZ"])
        for each in answer.INVOICOKTE.INVOIC
    )
    return [f"{each.BGM.NAME} {contract}" for each, [contract] in contracts]


@pytest.mark.parametrize(
    ("method", "flow", "eic", "expected"),
    [
        (
            "DownloadSummaryDailyBuyBilling",
            "E-10_01",
            parties.BUYER,
            ["611 BUYER"] * 2 + ["601 BUY-1", "601 BUY-FARM"],
        ),
        ("DownloadMonthlyBuyBilling", "E-10_02", parties.PRODUCER, ["602 BUY-1"]),
        (MONTH, "E-10_03", parties.BUYER, ["612 BUYER"] * 4 + ["602 BUY-1", "602 BUY-FARM"]),
        ("DownloadMonthlyBuyFixes", "E-10_04", parties.PRODUCER, ["603 BUY-1"]),
        ("DownloadSummaryMonthlyBuyFixes", "E-10_05", parties.BUYER, ["613 BUYER"] * 2 + ["603 BUY-1"]),
        ("DownloadSummarySupportBilling", "E-10_06", parties.PRODUCER, ["604 TOP-1"]),
        ("DownloadSummarySupportFixies", "E-10_07", parties.PRODUCER, ["605 TOP-1"]),
        (MONTH, "E-10_03", RIVAL, ["612 RIVAL", "602 BUY-MILL"]),
        ("DownloadSummarySupportBilling", "E-10_06", FARM, ["604 TOP-FARM"]),
        ("DownloadMonthlyBuyFixes", "E-10_04", FARM, []),
    ],
)
def test_each_method_gives_the_callers_own_statements(system_of, method, flow, eic, expected):
    answer = call(system_of(eic), method, flow)
    page = answer.INVOICOKTE
    assert listed(answer) == expected
    assert (
        1,
        1,
        *[len(expected)] * 2,
    ) == (page.PAGENUMBER, page.PAGECOUNT, page.INVOICCOUNT, page.TOTALINVOICCOUNT)


def test_the_period_and_the_buyer_narrow_the_answer(system_of):
    producer, method = system_of(parties.PRODUCER), "DownloadMonthlyBuyBilling"
    assert listed(call(producer, method, "E-10_02", buyer=parties.BUYER, days=("20260131",) * 2)) == [
        "602 BUY-1"
    ]
    assert listed(call(producer, method, "E-10_02", days=("20260201", "20260228"))) == []
    assert listed(call(producer, method, "E-10_02", buyer="24X-OT-SK------V")) == []


def walked(answers):
    pages = [each.INVOICOKTE for each in answers]
    counts = [(each.PAGENUMBER, each.PAGECOUNT, each.INVOICCOUNT, each.TOTALINVOICCOUNT) for each in pages]
    return counts, [int(statement.UNH.ACCESSREF[3:]) for page in pages for statement in page.INVOIC]


def test_three_pages_stay_as_they_were_while_more_is_published_and_another_walk_begins(
    system_of, okte, settings
):
    settings.ISFU_STATEMENTS_PER_PAGE = 4
    buyer, days = system_of(parties.BUYER), ("20260101", "20260331")
    publish(okte, *(row(plant, days=(1, 28), month=2) for plant in (A, B, C)))
    answers = [call(buyer, MONTH, "E-10_03", days=days)]
    publish(okte, row(month=3))
    assert call(buyer, MONTH, "E-10_03", days=days, case="OTHER").INVOICOKTE.TOTALINVOICCOUNT == 12
    settings.ISFU_STATEMENTS_PER_PAGE = 100
    answers += (call(buyer, MONTH, "E-10_03", page, days=days) for page in (2, 3))
    # The day took the serials 1 to 4, January 5 to 14 with the rival's 9 and 12, and its correction 15 to 18.
    assert walked(answers) == (
        [(1, 3, 4, 10), (2, 3, 4, 10), (3, 3, 2, 10)],
        [5, 6, 7, 8, 10, 11, 19, 20, 21, 22],
    )
    assert len({each.INVOICOKTE.REPORTNUMBER for each in answers}) == 1
    assert AuditEntry.objects.filter(action="download", subject="OZE00000000021, OZE00000000022").exists()


@pytest.mark.parametrize("lapses", [False, True])
def test_a_client_that_numbers_each_request_anew_misses_and_repeats_nothing(
    system_of, okte, settings, lapses
):
    settings.ISFU_STATEMENTS_PER_PAGE = 2
    buyer, days = system_of(parties.BUYER), ("20251201", "20260131")
    answers = [call(buyer, MONTH, "E-10_03", days=days, case="1")]
    publish(okte, row(first="1.12.2025", last="31.12.2025"))
    if lapses:
        Walk.unscoped.all().delete()
    answers += (call(buyer, MONTH, "E-10_03", page, days=days, case=str(page)) for page in (2, 3))
    counts, serials = walked(answers)
    assert (serials, counts[-1][3]) == ([5, 6, 7, 8, 10, 11], 8 if lapses else 6)


@pytest.mark.parametrize(
    ("flow", "options", "code", "reason"),
    [
        ("E-10_01", {}, "100", "with the flow E-10_03"),
        ("E-10_99", {}, "001", "AGREE_TYPE"),
        ("E-10_03", {"page": 2}, "100", "There is no page 2"),
        ("E-10_03", {"page": 0}, "100", "There is no page 0"),
        ("E-10_03", {"page": "two"}, "100", "whole number"),
        ("E-10_03", {"days": ("20260131", "20260101")}, "116", "must end after it starts"),
        ("E-10_03", {"days": ("20260101", "20260132")}, "116", "not a valid date"),
        ("E-10_03", {"buyer": RIVAL}, "100", "neither you nor a buyer"),
        ("E-10_03", {"sender": RIVAL}, "100", "must go from you"),
        ("E-10_03", {"UNT": {"NUMSEG": 3, "REFNUM": "R1"}}, "100", "NUMSEG is 3"),
    ],
)
def test_a_bad_request_gets_an_aperak_with_the_cause(system_of, flow, options, code, reason):
    answer = call(system_of(parties.BUYER), MONTH, flow, **options)
    aperak = answer.APERAK
    [text] = (each.FTX for each in aperak.ERC)
    assert (answer.INVOICOKTE, aperak.BGM.NAME, aperak.BGM.DOCUMENTFUNC, aperak.UNH.ACCESSREF) == (
        None,
        "799",
        "27",
        "CASE",
    )
    assert (text.FREE_TEXT_VALUE_CODE, reason in text.FREE_TEXT_2) == (code, True)


@pytest.mark.parametrize(
    ("eic", "method"), [(parties.PRODUCER, MONTH), (parties.BUYER, "DownloadSummarySupportBilling")]
)
def test_the_other_sides_methods_are_closed(system_of, eic, method):
    with pytest.raises(Fault, match="role does not allow"):
        call(system_of(eic), method, "E-10_03")


def signed(system, content):
    """The content under the request's default namespace, as in the specification's example."""
    method = "DownloadMonthlyBuyBilling"
    client = system.client("Invoices")
    client.plugins = []
    envelope = client.create_message(client.service, method, UTILMD=request(system, "E-10_02"))
    body = envelope.find("{*}Body")
    body[:] = [etree.fromstring(f'<{method}Request xmlns="{NAMESPACE}">{content}</{method}Request>')]
    operation, options = client.service._binding.get(method), client.service._binding_options
    return system.signing.egress(envelope, {}, operation, options)[0]


@pytest.mark.parametrize(
    ("old", "new", "root"),
    [
        ("", "", "INVOICOKTE"),
        ("RFF>", "REF>", "APERAK"),
        ("UTILMD>", "ORDERS>", "APERAK"),
        ("UTILMD>", "INVOICOKTE>", "APERAK"),
    ],
)
def test_a_request_in_the_services_namespace_is_read_and_a_misspelt_one_is_not_guessed_at(
    system_of, old, new, root
):
    content = (
        tsvd.write(a_request(page=1, period=tsvd.Period.month_of(date(2026, 1, 1))))
        .decode()
        .partition("\n")[2]
    )
    response = post(signed(system_of(parties.PRODUCER), content.replace(old, new)), "Invoices")
    [document] = etree.fromstring(response.content).find("{*}Body")[0]
    assert (cause_of(response), document.tag, tsvd.validate(etree.tostring(document))) == (None, root, ())
