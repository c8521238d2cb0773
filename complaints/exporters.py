"""The export of a queue of complaints."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from complaints import export_files
from complaints.filters import search_complaints
from complaints.selectors import Queue
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.searches import in_words, require_valid


class ComplaintList(Exporter):
    right = Right.WORK_ON_COMPLAINTS
    title = _("Complaints")

    def content(self, request: ExportRequest) -> Content:
        search = search_complaints(request.query, request)
        require_valid(search.form)
        return Content(
            records=search.qs,
            write=partial(export_files.write_list, file_format=request.file_format, today=request.today),
            description=in_words(search.form, Queue(search.form.cleaned_data["show"]).label),
        )
