"""Refusals by cause, and the uploads and receipts behind them."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from pages import charts
from reports.forms import SOURCES, RefusalForm
from reports.listings import Cell, Column, Listing, numbers
from reports.selectors import refusals
from reports.views.pages import Report, report
from spreadsheets.models import Job

_EMPTY = gettext_lazy("Nothing was refused in these months.")


def _sources(form: RefusalForm) -> list[QuerySet[Any]]:
    return [form.narrowed(rows) for rows in refusals.refused(form.actor, form.span, language=get_language())]


@report(gettext_lazy("Refusals"), RefusalForm)
def causes(form: RefusalForm) -> Report:
    groups = refusals.by_cause(_sources(form))
    rows = [
        [
            group["example"],
            group["cause"],
            group["aperak_code"],
            str(SOURCES[group["source"]]),
            Cell(
                group["count"],
                reverse("reports:refused", query=form.query(source=group["source"], cause=group["cause"])),
            ),
        ]
        for group in groups
    ]
    columns = [
        Column(_("Example of the error")),
        Column(_("Code of the cause"), "code"),
        Column("APERAK", "code"),
        Column(_("Channel"), "unbroken"),
        *numbers(_("Refusals")),
    ]
    return Report(
        listing=Listing(columns=columns, records=rows, empty_text=str(_EMPTY)),
        chart=charts.bars((group["example"] or "", group["count"]) for group in groups),
        chart_title=_("Refusals by cause"),
        note=_("A SOAP request or an e-mail counts by its first error, and an upload once for each cause."),
    )


@report(gettext_lazy("Refused files and messages"), RefusalForm)
def refused(form: RefusalForm) -> Report:
    def rows_of(batch: Sequence[Any]) -> Iterator[list[object]]:
        uploads = [row["refused_id"] for row in batch if row["source"] == refusals.UPLOAD]
        # OKTE counts everyone's uploads, but opens only its own.
        own = set(Job.visible_to(form.actor).filter(pk__in=uploads).values_list("pk", flat=True))
        for row in batch:
            pk = row["refused_id"]
            if row["source"] == refusals.UPLOAD:
                url = reverse("jobs:detail", args=[pk]) if pk in own else ""
            else:
                url = reverse("gateway:receipt", args=[pk])
            source = str(SOURCES[row["source"]])
            yield [
                row["refused_at"],
                row["party"],
                source,
                Cell(row["subject"] or "–", url),
                row["aperak_code"],
                row["example"],
            ]

    columns = [
        Column(_("Time"), "unbroken"),
        Column(_("Sender"), "party"),
        Column(_("Channel"), "unbroken"),
        Column(_("File or subject"), "file"),
        Column("APERAK", "code"),
        Column(_("Example of the error")),
    ]
    return Report(
        listing=Listing(
            columns=columns, records=refusals.listed(_sources(form)), rows_of=rows_of, empty_text=str(_EMPTY)
        )
    )
