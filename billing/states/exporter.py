"""The sheet to take round the meters: the template, filled in with all but a month's new states."""

from collections.abc import Iterable, Iterator
from typing import IO

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from billing import months
from billing.histories import POINTS_PER_SLICE, Histories, PointHistory
from billing.states.known import LatestState, latest_states_in
from billing.states.layouts import PREFILLED
from billing.states.resolving import is_due
from consumers.models import MeteringPoint
from core.batches import batched
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.template_workbooks import write_template
from tsvd import Period
from tsvd.periods import ONE_DAY


class StatesSheet(Exporter):
    right = Right.SEND_BILLING_DATA
    title = _("Sheet for meter states")
    suffixes = ("xlsx",)
    most_at_once = 2_000

    def content(self, request: ExportRequest) -> Content:
        actor, month = request.actor, months.from_key(request.parameters["month"])
        points = MeteringPoint.visible_to(actor).filter(operator=actor.participant, is_unmetered=False)

        def write(stream: IO[bytes], eics: Iterable[str]) -> None:
            write_template(stream, PREFILLED, language=get_language(), rows=_rows(actor, eics, month))

        return Content(
            records=points.order_by("eic").values_list("eic", flat=True),
            write=write,
            name=f"{PREFILLED.name}-{months.key(month)}",
            description=months.name(month),
        )


def _rows(actor: Actor, eics: Iterable[str], month: Period) -> Iterator[dict[str, object]]:
    for batch in batched(eics, POINTS_PER_SLICE):
        histories = Histories(actor, batch)
        rows = [
            row
            for state in latest_states_in(histories, before=month.start_date)
            for row in _rows_of(state, histories[state.eic], month)
        ]
        yield from sorted(rows, key=lambda row: (row["eic"], row["day"]))


def _rows_of(state: LatestState, history: PointHistory, month: Period) -> Iterator[dict[str, object]]:
    """Yield a row for the month's last day if a reading is due, and one for each change of supplier."""
    periods = [each.period for each in history.supplies]
    boundaries = {day for each in periods for day in (each.start_date, each.end_date)}
    if is_due(history.point, month.last_date) and any(map(month.overlaps, periods)):
        boundaries.add(month.end_date)
    for day in sorted(each - ONE_DAY for each in boundaries if month.start_date <= each <= month.end_date):
        if state.day < day and (state.last_date is None or day < state.last_date):
            names = {"eic": state.eic, "name": state.name, "meter": state.meter, "register": state.register}
            yield {**names, "day": day, "previous": state.value.normalize()}
