"""The upload form."""

from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from spreadsheets.importers import Upload


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class _UploadsField(forms.Field):
    widget = _ManyFilesInput
    default_error_messages = {"required": gettext_lazy("Choose at least one file.")}

    def clean(self, value: Any) -> list[Upload]:
        files: list[UploadedFile] = super().clean(value)
        if sum(file.size or 0 for file in files) > settings.ISFU_MAX_UPLOAD_BYTES:
            message = _("The files are larger than %(limit)s MB together. Upload them in several parts.")
            raise forms.ValidationError(message % {"limit": settings.ISFU_MAX_UPLOAD_BYTES // 2**20})
        return [Upload(file.name or "", file.read()) for file in files]


class UploadForm(forms.Form):
    uploads = _UploadsField(label=gettext_lazy("Files"))
