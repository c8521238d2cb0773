"""Makes exports of lines, and reads their files as a program would."""

import csv
import io
from decimal import Decimal

from messages_app.lines import services
from messages_app.lines.selectors import LineSearch
from messages_app.lines.table import INVOICE_LINES
from portal.demo.parties import actor
from tests.market import NOW, downloaded


def parsed(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=";"))


def lines(client, kind="invoice-lines", query=""):
    return parsed(downloaded(client.get(f"/messages/{kind}.csv?{query}")))


def cells(rows, *headers):
    return [tuple(row[header] for header in headers) for row in rows]


def total(rows, header="Suma bez DPH"):
    return sum(Decimal(row[header].replace(",", ".")) for row in rows if row[header])


def export_new(username):
    clerk = actor(username)
    return services.export_new(INVOICE_LINES, LineSearch.of_month(None, clerk), actor=clerk, now=NOW)
