"""The downloads of a summary invoice."""

import re
from pathlib import PurePath

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from summaries.files import WRITERS
from summaries.models import Summary


class SummaryFile(Exporter):
    """One ``file`` of one ``summary``."""

    right = Right.READ_MESSAGES
    title = _("Summary invoice")
    suffixes = ("xml", "xlsx")

    def content(self, request: ExportRequest) -> Content:
        summary = get_object_or_404(Summary.visible_to(request.actor), pk=request.parameters["summary"])
        file = request.parameters["file"]
        number = re.sub(r"[^\w.-]", "_", summary.number)
        return Content(
            records=[summary],
            write=lambda stream, _records: WRITERS[file](stream, summary),
            name=f"{number}-{PurePath(file).stem}",
            description=summary.number,
            is_large=summary.document_count > self.most_at_once,
        )
