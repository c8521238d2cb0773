"""``Preview``: takes a run's plans slice by slice, stores a row for each, and keeps only the totals."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import tsvd
from billing import months
from billing.histories import Histories
from billing.models import PreviewEntry, RunPreview
from billing.previews.entries import Row, row_of
from billing.previews.totals import Totals
from billing.runs.billed import billed_among
from billing.runs.plans import Action, Plan, Reason
from core import bulk
from messages_app.submissions import Verdict
from participants.actors import Actor
from participants.models import Participant
from spreadsheets.models import Job

# No job names a preview while it is being made, so a younger one may still be in use.
_LONGEST_RUN = timedelta(hours=6)


class Preview:
    """The preview of one pass over the OOM. The pass that sends makes one too, which is the run's result."""

    def __init__(self, actor: Actor, month: tsvd.Period, *, now: datetime) -> None:
        _delete_unused(actor, now=now)
        self._stored = RunPreview(operator=actor.participant, created_at=now)
        self._stored.save()
        self._month, self._totals = month, Totals(month)
        self._omissions: Counter[str] = Counter()
        self._not_due: Counter[Reason] = Counter()
        self._rows = self._outliers = self._unchanged = 0

    def add(
        self,
        histories: Histories,
        plans: Iterable[Plan],
        sent: Mapping[Plan, Sequence[Verdict]],
        *,
        readings: Iterable[Verdict] = (),
        other_months: Iterable[Plan] = (),
    ) -> None:
        """Add a slice, whose ``histories`` do not yet hold the invoices that it sends.

        ``sent`` has each plan's messages, and ``other_months`` the stale plans of other months.
        """
        billed = {each.point.eic: billed_among(histories.documents(each.point.eic)) for each in histories}
        for invoices in billed.values():
            self._totals.add_billed(invoices)
        self._totals.add_messages(readings)
        for plan in other_months:
            self._totals.add_other_month(plan)
        rows = []
        for plan in plans:
            if plan.action is Action.NOTHING:
                self._unchanged += 1
            elif plan.reason and plan.reason.is_as_expected:
                self._not_due[plan.reason] += 1
            else:
                self._rows += 1
                verdicts = sent.get(plan, ())
                row = row_of(
                    plan, verdicts, billed[plan.point.eic], preview_id=self._stored.pk, position=self._rows
                )
                self._count(plan, row, verdicts)
                rows.append(row)
        bulk.insert(PreviewEntry, Row._fields, rows)

    def summary(self) -> dict[str, Any]:
        """Return the JSON for ``billing/preview/summary.html``, kept under the job's key ``preview``."""
        names = Participant.objects.filter(eic__in=self._totals.suppliers).values_list("eic", "name")
        return {
            "id": self._stored.pk,
            "month": months.key(self._month),
            "outliers": self._outliers,
            "unchanged": self._unchanged,
            "not_due": {reason.value: count for reason, count in self._not_due.items()},
            "omissions": dict(self._omissions),
            **self._totals.to_json(dict(names)),
        }

    def _count(self, plan: Plan, row: Row, verdicts: Sequence[Verdict]) -> None:
        if plan.sends:
            self._totals.add_plan(plan)
            self._totals.add_messages(verdicts)
            self._outliers += row.deviation is not None
        else:
            self._omissions[row.omission] += 1


def _delete_unused(actor: Actor, *, now: datetime) -> None:
    """Delete the previews of jobs that have since been sent, checked again or discarded."""
    jobs = Job.visible_to(actor).exclude(state=Job.State.DISCARDED).filter(summary__has_key="preview")
    shown = [pk for pk in jobs.values_list("summary__preview__id", flat=True) if pk]
    old = RunPreview.visible_to(actor).filter(created_at__lt=now - _LONGEST_RUN)
    old.exclude(pk__in=bulk.among(shown or [0])).delete()
