"""Closes the earlier uploads that a finished one has corrected."""

from collections.abc import Set
from datetime import datetime

from django.db.models import Q, QuerySet

from spreadsheets.importers import importer_for
from spreadsheets.models import Job, JobFile
from spreadsheets.origins import origin_by_name


def replace_earlier(job: Job, *, now: datetime) -> None:
    """Stop flagging each earlier upload whose faulty files have all been applied in a later version.

    Such an upload is also discarded, unless it has something valid to write that ``job`` did not cover.
    """
    kindred = Job.unscoped.filter(participant=job.participant_id, kind=job.kind)
    unsettled = kindred.filter(Q(needs_attention=True) | Q(state__in=Job.OPEN), pk__lt=job.pk)
    own = set(_origins(job).values())
    for earlier in unsettled.exclude(state__in=Job.WORKING):
        origins = _origins(earlier)
        if own.isdisjoint(origins.values()):
            continue
        gone_through = own | _origins_of_all(kindred.filter(state=Job.State.DONE, pk__gt=earlier.pk))
        if not {origins[name] for name in _faulty_files(earlier, origins.keys())} <= gone_through:
            continue
        unchanged = kindred.filter(pk=earlier.pk, state=earlier.state)
        unchanged.update(needs_attention=False)
        is_covered = not earlier.change_count or (
            own.issuperset(origins.values()) and importer_for(job.kind).covers(job, earlier)
        )
        still_open = unchanged.filter(state__in=Job.OPEN)
        if is_covered and still_open.update(state=Job.State.DISCARDED, replaced_by=job, finished_at=now):
            JobFile.unscoped.filter(job=earlier).delete()


def _origins(job: Job) -> dict[str, str]:
    """Returns each file's origin by its name. The job's name stands in for files that are no longer kept."""
    files = list(job.files.values_list("name", "origin")) or [(job.name, "")]
    return {name: origin or origin_by_name(name) for name, origin in files}


def _origins_of_all(jobs: QuerySet[Job]) -> set[str]:
    return set(JobFile.unscoped.filter(job__in=jobs).values_list("origin", flat=True))


def _faulty_files(job: Job, names: Set[str]) -> Set[str]:
    """Return the names of the files with errors, or else with warnings, or all if the findings name none."""
    findings = job.findings.filter(stored__severity="error") if job.error_count else job.findings.all()
    places = findings.order_by().values_list("stored__place__file", flat=True).distinct()
    # A member of an archive is named after it: "january.zip/1.xml".
    return names & {str(place).partition("/")[0] for place in places} or names
