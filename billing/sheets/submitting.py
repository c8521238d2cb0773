"""Hands the grid's states to a billing run, as the workbook that the clerk could have dropped."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from billing import months
from billing.runs import services as runs
from billing.sheets.grid import Field
from billing.sheets.meanings import COLUMNS, DAY, EIC, METER, REGISTER, STATE
from participants.actors import Actor
from spreadsheets import services as jobs
from spreadsheets.importers import Upload
from spreadsheets.models import Job
from spreadsheets.writer import write_xlsx
from tsvd import Period

_KEPT_OPTIONS = ("date", "split_by_days")


@transaction.atomic
def start_run(fields: Sequence[Field], *, actor: Actor, month: Period, now: datetime) -> Job:
    """Start the preview of these fields. It replaces the grid's earlier previews, and keeps their options."""
    options: dict[str, Any] = {"typed": True}
    if (today := timezone.localdate(now)) < month.last_date and today >= month.start_date:
        options["date"] = today.isoformat()
    earlier = Job.visible_to(actor).filter(
        kind=runs.KIND,
        state__in=[*Job.OPEN, Job.State.CHECKING],
        options__month=months.key(month),
        options__typed=True,
    )
    for job in earlier.order_by("pk"):
        options |= {name: job.options[name] for name in _KEPT_OPTIONS if job.options.get(name)}
        jobs.discard(job, actor=actor, now=now)
    upload = Upload(f"stavy-{months.key(month)}.xlsx", _workbook(fields, month))
    return runs.start_run(actor, month, [upload], options, now=now)


def _workbook(fields: Sequence[Field], month: Period) -> bytes:
    # The month's last day is left out, so that the preview's date for undated rows can move it.
    rows = (
        (key.eic, key.meter, key.register, key.day if key.day < month.last_date else None, value)
        for key, value in ((each.key, each.outcome.value) for each in fields)
        if value is not None
    )
    stream = io.BytesIO()
    headers = [COLUMNS[name].header for name in (EIC, METER, REGISTER, DAY, STATE)]
    write_xlsx(stream, title="Stavy", headers=headers, rows=rows)
    return stream.getvalue()
