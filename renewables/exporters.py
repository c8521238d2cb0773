"""The exports of renewables: statements, and the workbook of an evaluation that is due."""

from collections.abc import Iterable
from functools import partial
from typing import IO

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

import tsvd
from participants.roles import Right
from renewables import export_files, selectors
from renewables.filters import StatementFilter
from renewables.layouts import DAILY, MONTHLY, SETTLEMENT
from renewables.models import Plant, Statement, Stream
from renewables.selectors import due
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.searches import in_words, require_valid
from spreadsheets.template_workbooks import write_template
from tsvd.grammar.renewables import INVOICOKTE


class StatementList(Exporter):
    """The statements that the search finds, as a table of their lines or as one INVOICOKTE."""

    right = Right.READ_STATEMENTS
    title = _("Statements")
    suffixes = (*Exporter.suffixes, "xml")
    empty_text = _("There are no statements to download. Change the search.")

    def content(self, request: ExportRequest) -> Content:
        search = StatementFilter(request.query, queryset=selectors.statements(request.actor), request=request)
        require_valid(search.form)
        return Content(
            records=search.qs.defer(None).order_by("pk"),
            write=partial(export_files.write_one_page, now=timezone.now())
            if request.suffix == "xml"
            else partial(export_files.write_lines, file_format=request.file_format),
            description=in_words(search.form),
        )

    def most_in_a_file(self, suffix: str) -> int | None:
        return INVOICOKTE.children["INVOIC"].most if suffix == "xml" else None


class StatementLines(Exporter):
    """The lines of one ``statement``."""

    right = Right.READ_STATEMENTS
    title = _("Statement")

    def content(self, request: ExportRequest) -> Content:
        statement = get_object_or_404(Statement.visible_to(request.actor), pk=request.parameters["statement"])
        return Content(
            records=[statement],
            write=partial(export_files.write_lines, file_format=request.file_format),
            name=f"{statement.transaction}-{statement.access_ref}",
        )


class EvaluationWorkbook(Exporter):
    """The template with a row for each plant and period that ``stream`` lacks for ``day``."""

    right = Right.PUBLISH_STATEMENTS
    title = _("Evaluations due")
    suffixes = ("xlsx",)

    def content(self, request: ExportRequest) -> Content:
        stream, day = request.parameters["stream"], request.parameters["day"]
        duties = {
            (each.stream.value, str(each.period.start_date)): each for each in due.duties(now=timezone.now())
        }
        if (stream, day) not in duties:
            raise Http404
        evaluation = DAILY if stream == Stream.DAILY else MONTHLY

        def write(file: IO[bytes], lacking: Iterable[tuple[Plant, tsvd.Period]]) -> None:
            rows = (
                {
                    "plant": plant.eic,
                    "first_date": period.start_date,
                    "last_date": period.last_date,
                    "evaluation": evaluation,
                }
                for plant, period in lacking
            )
            write_template(file, SETTLEMENT, language=get_language(), rows=rows)

        return Content(records=duties[stream, day].lacking, write=write, name=f"settlement-{stream}-{day}")
