"""Import jobs and exports. Their state is kept in these rows; Celery only runs the work."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Role
from participants.scoping import Scoped
from tsvd import Finding


class Job(Scoped):
    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        PREVIEW = "preview", _("Waiting for confirmation")
        REFUSED = "refused", _("Has errors")
        APPLYING = "applying", _("Being processed")
        DONE = "done", _("Done")
        DISCARDED = "discarded", _("Discarded")
        FAILED = "failed", _("Failed")

    WORKING = (State.CHECKING, State.APPLYING)
    OPEN = (State.PREVIEW, State.REFUSED, State.FAILED)
    # Reading the files is shown as this much of the bar.
    READING_PERCENT = 40

    kind = models.CharField(_("kind"), max_length=30)
    name = models.CharField(_("files"), max_length=255)
    participant = models.ForeignKey(
        Participant, models.PROTECT, related_name="+", verbose_name=_("market participant")
    )
    # The user and role that the worker acts as: the uploader's, and then those of whoever confirms.
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("user"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.CHECKING)
    percent_done = models.PositiveSmallIntegerField(default=0)

    # What the clerk chose besides the files, such as a month or the meaning of the columns.
    options = models.JSONField(default=dict, blank=True)
    summary = models.JSONField(default=dict)
    # The part of the result that is too large to load with a list of jobs.
    details = models.JSONField(null=True, blank=True)
    digest = models.CharField(max_length=64, blank=True)
    change_count = models.PositiveIntegerField(default=0)
    error_count = models.PositiveIntegerField(_("errors"), default=0)
    warning_count = models.PositiveIntegerField(_("warnings"), default=0)
    # It had errors or left something out, and neither a corrected file nor the clerk has settled that.
    needs_attention = models.BooleanField(default=False)
    replaced_by = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    # The boxes that the clerk ticked in the preview. None if nobody is asked, as on the command line.
    ticked = models.JSONField(null=True, blank=True)
    skips_invalid = models.BooleanField(default=False)
    # The data changed between preview and confirmation, so the clerk is asked again.
    preview_was_outdated = models.BooleanField(default=False)

    # A worker holds the job under its own token until the lease ends; then the sweep hands it on.
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_token = models.UUIDField(null=True, blank=True)
    lease_ends_at = models.DateTimeField()

    created_at = models.DateTimeField(_("uploaded"))
    finished_at = models.DateTimeField(_("finished"), null=True, blank=True)

    class Meta:
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")
        indexes = [models.Index(fields=["state", "lease_ends_at"], name="job_sweep")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("jobs:detail", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        """Match the participant's uploads made in a role that sees the same data as the actor's."""
        return Q(participant=actor.participant, role__in=actor.kindred_roles)

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING

    @property
    def is_writing(self) -> bool:
        """Whether the job is writing. That is one transaction, so its progress cannot be seen."""
        return self.state == self.State.APPLYING and self.percent_done >= self.READING_PERCENT

    @property
    def is_open(self) -> bool:
        """Whether the job waits for the clerk to confirm or discard it."""
        return self.state in self.OPEN

    @property
    def can_be_checked_again(self) -> bool:
        """Whether the job is open, or found nothing to write, which other options may change."""
        return self.is_open or (self.state == self.State.DONE and not self.change_count)


class JobFile(Scoped):
    """An uploaded file, kept in the database so that a worker on any machine can read it."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    is_spreadsheet = models.BooleanField()
    # Shared by a file and its marked workbooks; see ``spreadsheets.origins``.
    origin = models.CharField(max_length=255, blank=True, default="", db_default="")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class JobFinding(Scoped):
    job = models.ForeignKey(Job, models.CASCADE, related_name="findings")
    stored = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.finding.text.en

    @property
    def finding(self) -> Finding:
        return Finding.from_json(self.stored)


class Export(Scoped):
    """A file made in the background, for the one user who asked for it."""

    class State(models.TextChoices):
        WORKING = "working", _("Being prepared")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=30)
    parameters = models.JSONField()
    # The parameters in words, as the list of exports shows them.
    description = models.TextField(blank=True)
    file_name = models.CharField(max_length=255)
    language = models.CharField(max_length=10)
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    role = models.CharField(max_length=20, choices=Role)
    state = models.CharField(max_length=10, choices=State, default=State.WORKING)
    # The records written so far, and how many there are if that is known.
    row_count = models.PositiveIntegerField(default=0)
    expected_count = models.PositiveIntegerField(null=True, blank=True)
    size = models.PositiveBigIntegerField(default=0)
    # Only where a download has effects: the ids of what the file holds, and when it was first downloaded.
    record_ids = models.JSONField(null=True, blank=True)
    downloaded_at = models.DateTimeField(null=True, blank=True)

    attempts = models.PositiveSmallIntegerField(default=0)
    lease_token = models.UUIDField(null=True, blank=True)
    lease_ends_at = models.DateTimeField()
    created_at = models.DateTimeField(db_index=True)

    WORKING = (State.WORKING,)

    class Meta:
        indexes = [models.Index(fields=["state", "lease_ends_at"], name="export_sweep")]

    def __str__(self) -> str:
        return self.file_name

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(user=actor.user, participant=actor.participant, role__in=actor.kindred_roles)

    @property
    def suffix(self) -> str:
        return self.file_name.rpartition(".")[2]


class ExportPart(Scoped):
    """A piece of an export's file, so that neither writing nor downloading holds all of it in memory."""

    export = models.ForeignKey(Export, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.export}: {self.pk}"
