"""The forms for writing to a complaint's thread."""

from uuid import uuid4

from django import forms
from django.utils.translation import gettext_lazy as _

from complaints.forms.fields import AttachmentsField, FormWithFiles, TextField
from pages.forms import DayField


class NoteForm(FormWithFiles):
    text = TextField(label=_("Text"), required=False, rows=3)
    uploads = AttachmentsField(label=_("Attachments"))
    # New for each rendering, so that a second click on the same one does nothing.
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)

    field_order = ("text",)


class ReplyForm(NoteForm):
    from_date = DayField(label=_("If upheld, the list changes from"), required=False)
