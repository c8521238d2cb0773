import io

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from billing import months
from billing.models import PreviewEntry
from code_lists.services import use_list
from messages_app.services import delivery
from participants.models import Participant
from portal.demo import billing, parties, points
from portal.demo.tenants import OUTLIER, tenants
from spreadsheets.models import Job
from tariffs.models import MeterRegister, Terms
from tests.billing.clerk import EARLIER, LAST, Clerk, url
from tests.market import confirm, downloaded, html, work
from verification import checking
from verification.models import CheckedMessage, InvoiceFinding

SAMPLE_LINK = "//a[starts-with(@href, '/demo/')]/@href"


def test_the_demos_sample_sheet_bills_last_month_with_one_outlier_and_no_finding(market):
    points.create([each for each in points.local_points(points.LOCAL_COUNT) if each.serial > 12])
    use_list(operator=parties.actor("mds").participant, name="SSE", is_own=False)
    billing.create(now=timezone.now())
    clerk = Clerk("mds")
    assert clerk.counts("/") == ["151 No reading"]
    assert [each.partition(" Billed")[0] for each in clerk.counts(url(EARLIER))] == ["150"]
    for model in (Terms, MeterRegister):
        assert not model.unscoped.exclude(point__operator__eic=parties.MDS).exists()

    [link] = html(clerk.client.get(url())).xpath(SAMPLE_LINK)
    sheet = downloaded(clerk.client.get(link))
    notes = [row[-1] for row in openpyxl.load_workbook(io.BytesIO(sheet)).active.values if row[-1]]
    assert notes == ["Poznámka", "vymenený elektromer", "zmena dodávateľa"]
    clerk.client.post(url(), {"uploads": [SimpleUploadedFile("odpocty.xlsx", sheet)]})
    job = work(Job.unscoped.latest("pk"))
    assert (job.state, job.error_count, job.warning_count) == ("preview", 0, 1)
    [outlier] = (each for each in tenants(EARLIER) if each.point.serial == OUTLIER)
    assert str(job.findings.get()).startswith(f"Meter {outlier.meters[0].number} gives")
    preview = job.summary["preview"]
    assert preview["types"] == [{"code": "810", "count": 151}, {"code": "910", "count": 151}]
    outliers = PreviewEntry.unscoped.filter(preview=preview["id"], deviation__isnull=False)
    assert [each.eic for each in outliers] == [outlier.point.eic]

    assert confirm(clerk.client, job).state == "done"
    delivery.deliver_all(clock=timezone.now)
    for supplier in Participant.objects.filter(is_supplier=True):
        checking.catch_up(supplier, now=timezone.now())
    assert CheckedMessage.unscoped.filter(message__transaction="910", message__job=job).count() == 151
    assert not InvoiceFinding.unscoped.exists()

    for month in (EARLIER, months.after(months.after(LAST))):
        assert html(clerk.client.get(url(month))).xpath(SAMPLE_LINK) == []


def test_a_market_that_is_not_the_demo_has_no_sample_sheet(market):
    assert html(Clerk("mds").client.get(url())).xpath(SAMPLE_LINK) == []
