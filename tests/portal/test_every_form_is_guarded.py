"""A new form must either refuse stale posts or be listed here as one that overwrites nothing."""

from django import forms
from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.urls import get_resolver

from pages.stale import RefusesStale

# A form's subclasses are covered with it.
OVERWRITE_NOTHING = {
    # Searches and choices of what to show
    "billing.forms.grid.GridSearchForm",
    "billing.forms.month.StateSearch",
    "summaries.forms.DocumentSearch",
    "summaries.forms.SummarySearch",
    "billing.previews.tables._EntrySearch",
    "code_lists.forms.SearchForm",
    "consumers.forms._StateSearch",
    "messages_app.filters._SearchForm",
    "messages_app.forms.PrefillForm",
    "reports.forms.ReportForm",
    "verification.forms.FindingSearch",
    # These add a record
    "complaints.forms.disputes.DisputeForm",
    "complaints.forms.fields.FormWithFiles",
    "complaints.forms.filing.ChangeForm",
    "complaints.forms.filing.GapForm",
    "messages_app.entry.master_data.MasterDataForm",
    "participants.forms.CertificateForm",
    "tariffs.forms.prices.NewVersionsForm",
    # These lead to a preview, whose confirmation is checked
    "billing.quarter_hours.forms.PasteForm",
    "consumers.forms.AssignForm",
    "spreadsheets.forms.UploadForm",
    "spreadsheets.importers.OptionsForm",
    "verification.forms.NoteForm",
    # These edit no record
    "participants.admin.credentials._OnceActionForm",
    "participants.forms.LoginForm",
}


def name_of(form):
    return f"{form.__module__}.{form.__qualname__}"


def descendants(base):
    return {each for child in base.__subclasses__() for each in (child, *descendants(child))}


def test_every_form_that_edits_a_record_refuses_a_stale_post():
    assert get_resolver().url_patterns  # Imports the views, and with them the forms.
    own = {
        form
        for form in descendants(forms.BaseForm)
        if (settings.ASSETS_DIR / form.__module__.partition(".")[0] / "py.typed").exists()
    }
    # The admin's site derives a guarded form from each of these.
    in_admin = {
        base
        for model in apps.get_models()
        if admin.site.is_registered(model)
        for base in admin.site.get_model_admin(model).form.__mro__
    }
    unguarded = {form for form in own - in_admin if not issubclass(form, RefusesStale)}
    assert {name_of(form) for form in unguarded} >= OVERWRITE_NOTHING
    assert [form for form in unguarded if OVERWRITE_NOTHING.isdisjoint(map(name_of, form.__mro__))] == []
