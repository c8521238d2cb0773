"""Ways to make an operator's list, to reconcile it, and to read the result."""

from decimal import Decimal

from django.utils import timezone

import tsvd
from portal.demo.parties import PDS, actor
from spreadsheets import services
from spreadsheets.importers import Upload
from summaries.reconciliation.result import Reconciliation
from tests.market import work
from tests.spreadsheets.books import workbook
from tests.tsvd.builders import an_invoice

WHOLE_JANUARY = {"operator": PDS, "days": {"first_day": "2026-01-01", "last_day": "2026-01-31"}}


def table(*rows, headers=("Doklad", "Základ dane")):
    return Upload("list.xlsx", workbook(headers, *rows))


def csv(text):
    return Upload("list.csv", text.encode())


def item(amount, *numbers, code="CC911.0"):
    """A line of a 980 that refers to these documents. With no amount it is technical."""
    references = tuple(tsvd.Reference("IV", number) for number in numbers)
    amount = None if amount is None else Decimal(amount)
    return tsvd.InvoiceLine(item=code, quantity=None, unit=None, amount=amount, references=references)


def summary_invoice(*lines, **changes):
    fields = {"transaction": "980", "access_ref": "SF-1", "point": "", "lines": lines} | changes
    return Upload("980.xml", tsvd.write(an_invoice(**fields)))


def reconciled(*uploads, by="dod", **options):
    """The finished job."""
    started = {"kind": "reconciliation", "uploads": uploads, "options": options, "now": timezone.now()}
    return work(services.start_import(actor=actor(by), **started))


def address_of(job):
    return f"/summaries/reconciliation/{job.pk}"


def findings(job):
    return [(row.finding.cause, row.finding.place.cell) for row in job.findings.all()]


def result_of(job):
    assert job.state == "done", [row.finding for row in job.findings.all()]
    result = Reconciliation.of_job(job)
    assert sum(each.difference or 0 for each in result.groups) == result.remainder
    return result


def outcome(job):
    """The remainder, and each entry as its group, name, listed amount and amount in the portal."""
    result = result_of(job)
    entries = [(each.group, x.name, x.listed, x.held) for each in result.groups for x in each]
    return result.remainder, entries


def notes(job):
    return [entry.note for each in result_of(job).groups for entry in each]
