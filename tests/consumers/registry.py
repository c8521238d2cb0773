"""Files for the registry's uploads, and what the registry then holds."""

from consumers import layouts
from consumers.models import Assignment
from consumers.services import assignments, consumers
from portal.demo.parties import actor
from tests.market import NOW, confirm, point, upload
from tests.spreadsheets.books import workbook
from tsvd import Place

ASSIGNMENT_HEADERS = ("EIC OOM", "Typ odberateľa", "EIC Odberateľa", "Platnosť údajov od")
CONSUMER_HEADERS = ("Názov (Priezvisko)", "Identifikačné číslo", "PSČ", "Podnikateľ")
POINT_HEADERS = (
    "EIC OOM",
    "Názov OOM",
    "EIC dodávateľa",
    "EIC bilančnej skupiny",
    "Dodávka od",
    "EIC prevádzkovateľa",
)
HEADERS = {"assignments": ASSIGNMENT_HEADERS, "consumers": CONSUMER_HEADERS, "points": POINT_HEADERS}


def preview(client, kind, *rows):
    return upload(client, {f"{kind}.xlsx": workbook(HEADERS[kind], *rows)}, kind)


def load(client, kind, *rows):
    job = confirm(client, preview(client, kind, *rows))
    assert job.state == "done", findings(job)
    return job


def findings(job):
    return [(row.finding.place.cell, row.finding.cause) for row in job.findings.all()]


def row_of(layout, **cells):
    row = layout.parse_row(cells, place=lambda name: Place(header=name))
    assert row.is_valid, row.findings
    return row


def register(number, *, by="dod", **details):
    """Gives the consumer's EIC."""
    row = row_of(layouts.CONSUMERS, number=number, is_business="áno", **details)
    [eic] = consumers.register([row], actor=actor(by), now=NOW).eics.values()
    return eic


def assignment(day, category=None, consumer=None, serial=1):
    return row_of(
        layouts.ASSIGNMENTS, point=point(serial), category=category, consumer=consumer, start_date=day
    )


def assign(*rows, by="dod", now=NOW):
    return assignments.assign(rows, actor=actor(by), now=now)


def periods(serial=1):
    rows = Assignment.unscoped.filter(point__eic=point(serial)).order_by("start_date")
    return [(str(row.start_date), row.last_date and str(row.last_date), row.category) for row in rows]
