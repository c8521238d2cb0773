"""The export of a code list."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from code_lists import selectors
from code_lists.forms import SearchForm
from code_lists.tables import write_codes
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.searches import in_words, require_valid


class ItemCodes(Exporter):
    """Exports the codes that the search finds in ``code_list``."""

    right = Right.USE_EXPORTS
    title = _("Item codes")

    def allows(self, actor: Actor, parameters: Mapping[str, Any]) -> bool:
        """Allow everyone: every signed-in user may read the code lists. Only a job needs the right."""
        return True

    def content(self, request: ExportRequest) -> Content:
        code_list = get_object_or_404(selectors.code_lists(), pk=request.parameters["code_list"])
        form = SearchForm(request.query)
        require_valid(form)
        return Content(
            records=selectors.codes_matching(code_list, **form.cleaned_data),
            write=partial(write_codes, file_format=request.file_format),
            name=f"{slugify(self.title)}-{slugify(code_list.name)}",
            description=in_words(form, code_list.name),
        )
