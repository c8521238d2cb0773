"""Turns an upload's named curves into numbered submissions, a few OOM at a time."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import count
from typing import Any

import tsvd
from billing.histories import Histories, PointHistory
from billing.numbering import Numbers
from billing.quarter_hours.naming import NamedCurve
from billing.quarter_hours.profiles import Profile, default_register, profiles_of
from billing.quarter_hours.supplies import Due, SupplyComparison
from core.batches import batched
from messages_app.cases.amendments import references_among
from messages_app.cases.documents import Document
from messages_app.models import Channel, Validity
from messages_app.submissions import Submission
from participants.actors import Actor
from spreadsheets.columns import Row
from spreadsheets.findings import FindingList
from spreadsheets.importers import Progress
from tsvd import Code, Content, Finding, Period, Place, Reference, has_errors
from tsvd.references import reference_number, serial_at

# A month of one OOM is three thousand values.
_POINTS_PER_SLICE = 25


class Composer:
    """Composes the messages of one upload, and keeps what the preview says of the rest."""

    def __init__(
        self, actor: Actor, numbers: Numbers, findings: FindingList, *, sends_readings: bool, now: datetime
    ) -> None:
        # The 890s whose values are in force already, and the OOM whose values have errors.
        self.unchanged = self.refused = 0
        self.profiles: list[tuple[PointHistory, Profile]] = []
        self._actor, self._numbers, self._findings = actor, numbers, findings
        self._sends_readings = sends_readings
        self._created_at = now.astimezone(tsvd.MARKET_ZONE).replace(second=0, microsecond=0)
        self._serials = count(serial_at(now))

    def slices(
        self, curves: Mapping[str, Sequence[NamedCurve]], progress: Progress
    ) -> Iterator[list[Submission]]:
        """Yield the submissions for the curves, which are given by the EICs of their OOM."""
        for done, eics in enumerate(batched(sorted(curves), _POINTS_PER_SLICE)):
            progress(done * _POINTS_PER_SLICE / len(curves))
            histories = Histories(self._actor, eics)
            sent = {eic: _in_force(histories.documents(eic), curves[eic]) for eic in eics}
            histories.contents(each for documents in sent.values() for each in documents)
            yield [
                submission
                for eic in eics
                for submission in self._of_point(histories, eic, curves[eic], sent[eic])
            ]

    def _of_point(
        self, histories: Histories, eic: str, curves: Sequence[NamedCurve], sent: Sequence[Document]
    ) -> list[Submission]:
        history, documents = histories[eic], histories.documents(eic)
        findings: list[Finding] = []
        register = default_register(history, documents)
        profiles = profiles_of(curves, history, register=register, findings=findings)
        due = []
        if profiles and not has_errors(findings):
            contents = histories.contents(sent)
            in_order = {each: contents[each] for each in sent}
            for supply in history.supplies:
                comparison = SupplyComparison(eic, supply, profiles, in_order, findings)
                due.append((supply.supplier, comparison.due(sends_readings=self._sends_readings)))
        self._findings.extend(dict.fromkeys(findings))
        if not due or has_errors(findings):
            self.refused += 1
            return []
        self.profiles += ((history, profile) for profile in profiles)
        self.unchanged += sum(each.unchanged for _supplier, each in due)
        messages = [each for supplier, owed in due for each in self._messages(eic, supplier, owed, documents)]
        rows = [_row_at(profiles[0].place)]
        return [Submission(message=message, channel=Channel.WORKBOOK, rows=rows) for message in messages]

    def _messages(
        self, eic: str, supplier: str, due: Due, documents: Sequence[Document]
    ) -> Iterator[tsvd.Message]:
        def envelope(code: str, period: Period, references: tuple[Reference, ...] = ()) -> dict[str, Any]:
            return {
                "transaction": code,
                "reference": reference_number(next(self._serials)),
                "access_ref": self._numbers.for_readings(period.last_date),
                "created_at": self._created_at,
                "sender": self._actor.participant.eic,
                "recipient": supplier,
                "point": eic,
                "period": period,
                "references": references,
            }

        # How an amendment or an 890 names the readings of each period.
        names = {each.period: _references_to(each, documents) for each in due.sent_readings}
        for document, lines in due.corrected.items():
            head = envelope(Code.READINGS_CORRECTION, document.period, names[document.period])
            yield tsvd.Readings(**head, readings=lines)
        for period, lines in due.readings.items():
            readings = tsvd.Readings(**envelope(Code.READINGS, period), readings=lines)
            names[period] = (Reference("IVO", readings.access_ref),)
            yield readings
        for period, series in due.series.items():
            references = next((names[each] for each in names if each.overlaps(period)), ())
            yield tsvd.Intervals(**envelope(Code.INTERVALS, period, references), series=series)


def _in_force(documents: Sequence[Document], curves: Sequence[NamedCurve]) -> list[Document]:
    """Return the readings and quarter-hours in force in the months of the curves, in the order of issue."""
    months = {Period.month_of(day) for each in curves for day in each.curve.days}
    return [
        each
        for each in documents
        if each.kind.content in (Content.READINGS, Content.INTERVALS)
        and each.validity is Validity.IN_FORCE
        and any(map(each.period.overlaps, months))
    ]


def _references_to(readings: Document, documents: Sequence[Document]) -> tuple[Reference, ...]:
    root = readings.root
    # An 860 whose 810 the portal lacks knows that one's number.
    if root.kind.amends and root.original_ref:
        return (Reference("IVO", root.original_ref),)
    return references_among(root, documents)


def _row_at(place: Place) -> Row:
    """Return a row that puts whatever the intake finds at the curve's header."""
    return Row({}, lambda _column: place)
