from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from messages_app.models import Message
from messages_app.uploads import MessageImporter
from participants.models import Membership
from portal.demo.parties import actor
from spreadsheets import runner, services
from spreadsheets.importers import Upload
from spreadsheets.models import Job
from tests.market import at_once, confirm, html, invoice_book, invoice_row, text_of, upload, work

FILES = {"a.xlsx": invoice_book(invoice_row())}


@pytest.fixture
def job(market):
    uploads = [Upload(*file) for file in FILES.items()]
    return services.start_import(actor=actor("pds"), kind="messages", uploads=uploads, now=timezone.now())


def change(job, **fields):
    Job.unscoped.filter(pk=job.pk).update(**fields)


def test_the_page_shows_a_bar_until_the_work_is_done(pds, job):
    change(job, percent_done=40)
    assert html(pds.get(job.get_absolute_url())).xpath("//progress/@value") == ["40"]
    assert "HX-Refresh" not in pds.get(f"/uploads/{job.pk}/progress/")
    work(job)
    assert pds.get(f"/uploads/{job.pk}/progress/")["HX-Refresh"] == "true"


def test_a_job_is_left_to_its_worker_until_the_lease_ends(job):
    change(job, lease_token=uuid4(), lease_ends_at=timezone.now() + timedelta(minutes=1))
    assert work(job).state == "checking"
    change(job, lease_ends_at=timezone.now() - timedelta(seconds=1))
    assert work(job).state == "preview"


def test_the_sweep_sends_a_dropped_job_again_but_not_a_fresh_one(job, django_capture_on_commit_callbacks):
    def tasks_sent(minutes):
        with django_capture_on_commit_callbacks() as callbacks:
            runner.sweep(now=timezone.now() + timedelta(minutes=minutes))
        return len(callbacks)

    assert [tasks_sent(0), tasks_sent(1), tasks_sent(1)] == [0, 1, 0]


def test_a_job_that_keeps_killing_its_worker_fails_in_the_end(job):
    change(job, attempts=runner.MOST_ATTEMPTS)
    assert work(job).state == "failed"


def test_a_crash_after_writing_saves_nothing_and_says_so(pds, monkeypatch):
    apply = MessageImporter.apply

    def apply_and_crash(*arguments, **options):
        apply(*arguments, **options)
        raise RuntimeError

    monkeypatch.setattr(MessageImporter, "apply", apply_and_crash)
    job = confirm(pds, upload(pds, FILES))
    assert (job.state, Message.unscoped.count()) == ("failed", 0)
    assert "nothing of it was saved" in text_of(pds.get(job.get_absolute_url()))


def test_the_worker_checks_the_users_role_again(job):
    Membership.objects.filter(user=job.user).delete()
    assert [row.finding.cause for row in work(job).findings.all()] == ["job-right-lost"]


def test_a_discarded_upload_cannot_be_confirmed_and_its_files_are_gone(pds):
    job = upload(pds, FILES)
    pds.post(f"/uploads/{job.pk}/discard/")
    assert (confirm(pds, job).state, job.files.count(), Message.unscoped.count()) == ("discarded", 0, 0)


def test_a_sent_upload_cannot_be_discarded(pds):
    job = confirm(pds, upload(pds, FILES))
    assert "cannot be discarded" in text_of(pds.post(f"/uploads/{job.pk}/discard/", follow=True))


@pytest.mark.django_db(transaction=True)
def test_three_workers_given_the_same_job_apply_it_once(job):
    services.confirm(work(job), actor=actor("pds"), digest=job.digest, skip_invalid=False, now=timezone.now())
    at_once(*[lambda: runner.run(job.pk, now=timezone.now())] * 3)
    job.refresh_from_db()
    assert (job.state, job.summary["accepted"], Message.unscoped.count()) == ("done", 1, 1)


def test_two_files_of_one_name_are_told_apart(pds):
    pds.post("/uploads/messages/", {"uploads": [SimpleUploadedFile("a.xml", b"<") for _ in range(2)]})
    findings = work(Job.unscoped.get()).findings.all()
    assert {row.finding.place.file for row in findings} == {"a.xml", "a (2).xml"}


def test_too_large_an_upload_is_refused_on_the_page(pds, settings):
    settings.ISFU_MAX_UPLOAD_BYTES = 2**20
    response = pds.post("/uploads/messages/", {"uploads": SimpleUploadedFile("a.csv", b"x" * (2**20 + 1))})
    assert "larger than 1 MB" in text_of(response)
    assert not Job.unscoped.exists()
