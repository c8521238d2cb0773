"""The upload page, and a job's progress, preview and result."""

from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from pages.downloads import attachment, spooled_attachment
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets import selectors, services
from spreadsheets.finding_groups import listing_of
from spreadsheets.forms import UploadForm
from spreadsheets.importers import Importer, OptionsForm, importer_for, kinds_with_upload_page, uploads_of
from spreadsheets.job_tables import JobTable
from spreadsheets.marking import marked
from spreadsheets.models import Job
from spreadsheets.writer import FORMATS
from tsvd import InvalidInputError


def _job(request: ActingRequest, pk: int) -> Job:
    return get_object_or_404(selectors.jobs(request.actor), pk=pk)


def _importer(job: Job) -> Importer[Any]:
    return importer_for(job.kind).with_options(job.options)


@requires(Right.UPLOAD_FILES)
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: ActingRequest, kind: str) -> HttpResponse:
    if kind not in kinds_with_upload_page():
        raise Http404
    if kind not in selectors.kinds_open_to(request.actor):
        raise PermissionDenied
    importer, is_posted = importer_for(kind), request.method == "POST"
    form = UploadForm(request.POST, request.FILES) if is_posted else UploadForm()
    options_form = importer.upload_options_form(request.POST if is_posted else None, actor=request.actor)
    if form.is_valid() and (options_form is None or options_form.is_valid()):
        job = services.start_import(
            actor=request.actor,
            kind=kind,
            uploads=form.cleaned_data["uploads"],
            now=timezone.now(),
            offers_ticks=True,
            options=options_form.options() if options_form else None,
        )
        services.dispatch(job.pk)
        return redirect(job)
    table = JobTable(selectors.jobs(request.actor).filter(kind=kind)).for_page(request)
    context = {"form": form, "options_form": options_form, "importer": importer, "table": table}
    return render(request, "spreadsheets/upload.html", context)


@requires(Right.UPLOAD_FILES)
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    form = _importer(job).options_form(job, None, actor=request.actor) if job.can_be_checked_again else None
    return _job_page(request, job, form)


@requires(Right.UPLOAD_FILES)
@require_POST
def check_again(request: ActingRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    form = _importer(job).options_form(job, request.POST, actor=request.actor)
    if form and job.can_be_checked_again and not form.is_valid():
        return _job_page(request, job, form)
    if (
        form
        and form.is_valid()
        and services.check_again(job, actor=request.actor, options=form.options(), now=timezone.now())
    ):
        services.dispatch(job.pk)
    else:
        messages.warning(request, _("The upload has moved on meanwhile, so your choices were not used."))
    return redirect(job)


def _job_page(request: ActingRequest, job: Job, options_form: OptionsForm | None) -> HttpResponse:
    importer = _importer(job)
    workbooks = job.files.filter(is_spreadsheet=True).defer("content")
    context = {
        "job": job,
        "importer": importer,
        "options_form": options_form,
        "way_back": importer.way_back(job),
        "summary_is_first": importer.shows_summary_first and not job.error_count,
        "page_url": job.get_absolute_url() if request.method == "POST" else None,
        "listing": listing_of(job, request.GET.dict()),
        "marked_files": [
            file for file in workbooks if job.findings.filter(stored__place__file=file.name).exists()
        ],
    }
    return render(request, "spreadsheets/job.html", context)


@requires(Right.UPLOAD_FILES)
@require_safe
def progress(request: ActingRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    if not job.is_working:
        return HttpResponseClientRefresh()
    return render(request, "spreadsheets/progress.html", {"job": job})


@requires(Right.UPLOAD_FILES)
@require_POST
def summary(request: ActingRequest, pk: int) -> HttpResponse:
    """The preview's figures with the ticked boxes. It writes nothing, but the ticks outgrow an address."""
    job = _job(request, pk)
    if job.state != Job.State.PREVIEW or job.digest != request.POST.get("digest"):
        return HttpResponseClientRefresh()
    importer = _importer(job)
    ticked = importer.summary_with_ticks(job.summary, request.POST.getlist("ticked"))
    return render(request, importer.summary_template, {"job": job, "summary": ticked})


@requires(Right.UPLOAD_FILES)
@require_POST
def confirm(request: ActingRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    if services.confirm(
        job,
        actor=request.actor,
        digest=request.POST.get("digest", "").replace("\0", ""),
        skip_invalid="skip_invalid" in request.POST,
        ticked=[value for value in request.POST.getlist("ticked") if value.isalnum()],
        now=timezone.now(),
    ):
        services.dispatch(job.pk)
    return redirect(job)


@requires(Right.UPLOAD_FILES)
@require_POST
def discard(request: ActingRequest, pk: int) -> HttpResponse:
    job = _job(request, pk)
    if not services.discard(job, actor=request.actor, now=timezone.now()):
        messages.warning(request, _("The upload has already been confirmed and cannot be discarded."))
        return redirect(job)
    if job.state != Job.State.DONE:
        messages.info(request, _("The upload was discarded."))
    way_back = _importer(job).way_back(job)
    return redirect(way_back.url) if way_back else redirect("jobs:upload", job.kind)


@requires(Right.UPLOAD_FILES)
@require_safe
def marked_workbook(request: ActingRequest, pk: int, file_pk: int) -> HttpResponse:
    job = _job(request, pk)
    file = get_object_or_404(job.files, pk=file_pk, is_spreadsheet=True)
    findings = [row.finding for row in job.findings.filter(stored__place__file=file.name)]
    try:
        content = marked(file.name, bytes(file.content), findings, language=get_language())
    except InvalidInputError:
        messages.error(request, _("The file cannot be opened, so there are no cells to mark."))
        return redirect(job)
    name = _("%(name)s-marked.xlsx") % {"name": PurePath(file.name).stem}
    return attachment(content, name=name, content_type=FORMATS["xlsx"].content_type)


@requires(Right.UPLOAD_FILES)
@require_safe
def result(request: ActingRequest, pk: int) -> HttpResponseBase:
    job = _job(request, pk)
    importer, now = _importer(job), timezone.now()
    is_applied = job.state == Job.State.DONE
    answer = (
        importer.result(uploads_of(job), actor=request.actor, now=now, suffix="xlsx") if is_applied else None
    )
    if answer is None:
        raise Http404
    return spooled_attachment(answer.write, name=answer.name, content_type=answer.content_type)
