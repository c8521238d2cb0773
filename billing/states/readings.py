"""Turns a slice's meter states into numbered messages for the intake."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial

import tsvd
from billing.histories import Histories, PointHistory
from billing.numbering import Numbers
from billing.states import causes, loading
from billing.states.facts import Draft
from billing.states.given import MeterState
from billing.states.rules import conclude
from messages_app.cases import amendments
from messages_app.cases.documents import Document
from messages_app.models import Channel
from messages_app.submissions import Submission
from spreadsheets.columns import Row
from tsvd import Code
from tsvd.periods import ONE_DAY


@dataclass(slots=True)
class SliceReadings:
    """The messages for a slice of OOM. An OOM has all of its messages, or none and is ``held``."""

    by_point: dict[str, list[Submission]] = field(default_factory=dict)
    # For the clerk. The warnings that travel with a message are in its submission instead.
    findings: list[tsvd.Finding] = field(default_factory=list)
    # The OOM whose readings are wrong or out of date and cannot be made, with the reasons.
    held: dict[str, list[tsvd.Finding]] = field(default_factory=dict)

    @property
    def submissions(self) -> list[Submission]:
        """All the messages, in the order of sending."""
        return [each for submissions in self.by_point.values() for each in submissions]


def readings_from(
    histories: Histories,
    states: Mapping[str, Sequence[MeterState]],
    numbers: Numbers,
    *,
    now: datetime,
    month: tsvd.Period | None = None,
    splits_by_days: bool = False,
) -> SliceReadings:
    """Return the 810s, 860s and 870s for the slice. ``states`` are by their OOM's EIC. Writes nothing.

    With ``month``, the readings that end in it are also compared with today's meters and suppliers. What is
    wrong with an OOM that has no new states is a warning, since no row of the clerk's is at fault.
    """
    wanted = {
        each.point.eic: documents
        for each in histories
        if (documents := _to_open(histories, each, states.get(each.point.eic, ()), month)) is not None
    }
    result, drafts = SliceReadings(), []
    for eic, loaded in loading.load(histories, wanted).items():
        given = states.get(eic, ())
        conclusion = conclude(loaded.facts, given, month=month, splits_by_days=splits_by_days)
        if tsvd.has_errors(conclusion.findings):
            result.held[eic] = conclusion.findings
        result.findings += conclusion.findings if given else map(causes.as_warning, conclusion.findings)
        drafts += [
            (eic, each, loaded.documents[each.amends].root if each.amends else None)
            for each in conclusion.drafts
        ]
    # One query opens all the originals that cancellations repeat.
    histories.contents(original for _eic, draft, original in drafts if original and not draft.rows)
    for eic, draft, original in drafts:
        message = _message(histories, eic, draft, original, numbers=numbers, now=now)
        submission = Submission(
            message=message,
            channel=Channel.RUN,
            warnings=draft.warnings,
            rows=_rows(draft, states.get(eic, ())),
            original_id=original.document_number if original else "",
        )
        result.by_point.setdefault(eic, []).append(submission)
    return result


def _to_open(
    histories: Histories, history: PointHistory, states: Sequence[MeterState], month: tsvd.Period | None
) -> list[Document] | None:
    """Return the sent readings that the rules must see, or None if the OOM has nothing to look into."""
    documents = loading.readings_among(histories.documents(history.point.eic))
    boundaries = [each.day + ONE_DAY for each in states]
    if month is None:
        return loading.around(documents, (min(boundaries), max(boundaries))) if states else None
    first, last = month.start_date + ONE_DAY, month.end_date
    if states or any(each.end_date and first <= each.end_date <= last for each in history.meters):
        return loading.around(documents, (min([first, *boundaries]), max([last, *boundaries])))
    return [each for each in documents if first <= each.end_date <= last] or None


def _message(
    histories: Histories,
    eic: str,
    draft: Draft,
    original: Document | None,
    *,
    numbers: Numbers,
    now: datetime,
) -> tsvd.Message:
    message = tsvd.Readings(
        transaction=Code.READINGS,
        reference=histories.next_reference(now),
        access_ref=numbers.for_readings(draft.period.last_date),
        created_at=now.astimezone(tsvd.MARKET_ZONE).replace(second=0, microsecond=0),
        sender=histories.operator.eic,
        recipient=draft.supplier,
        point=eic,
        period=draft.period,
        readings=tuple(draft.rows),
    )
    if original is None:
        return message
    documents = histories.documents(eic)
    if draft.rows:
        references = amendments.references_among(original, documents)
        return replace(message, transaction=Code.READINGS_CORRECTION, references=references)
    content = histories.contents([original])[original]
    cancellation = amendments.cancellation_among(
        original, documents, content=content, number=message.access_ref
    )
    return replace(cancellation, reference=message.reference, created_at=message.created_at)


def _rows(draft: Draft, states: Sequence[MeterState]) -> list[Row]:
    """Return the row at which the intake's findings about the message go: that of its nearest state."""
    if not states:
        return []
    state = min(states, key=lambda each: abs(each.day - draft.period.last_date))
    return [Row({}, partial(_place_of, state))]


def _place_of(state: MeterState, _column: str) -> tsvd.Place:
    return state.place(state.identifying_field)
