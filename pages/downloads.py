"""Responses that give the browser a file, always as an attachment."""

import tempfile
from collections.abc import Callable
from typing import IO

from django.contrib import messages as notices
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _


def attachment(content: bytes, *, name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def spooled_attachment(write: Callable[[IO[bytes]], object], *, name: str, content_type: str) -> FileResponse:
    """Return a download of any size, whose content ``write`` produces.

    The file is finished on disk first, so a failure never looks like a short file.
    """
    spool = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write(spool)
    spool.seek(0)
    return FileResponse(spool, as_attachment=True, filename=name, content_type=content_type)


def back_to_invalid_search(request: HttpRequest, path: str) -> HttpResponse:
    """Redirect an export with an invalid search back to its list at ``path``.

    The list says what is wrong, as an empty file would not.
    """
    notices.error(request, _("Nothing was exported. Correct the search first."))
    return redirect(f"{path}?{request.GET.urlencode()}")
