"""Template tags that prepare findings for the month's page and for a message's."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django import template

import tsvd
from code_lists.selectors import code_book
from complaints.lines import DisputedLine
from complaints.models import Complaint
from messages_app.cases.history import Case
from messages_app.models import Channel, Message
from participants.actors import Actor
from verification import claims
from verification.forms import LONGEST_NOTE
from verification.models import InvoiceFinding
from verification.selectors import findings as selectors
from verification.services.accepting import digest_of
from verification.states import State

register = template.Library()


@dataclass(frozen=True)
class Shown:
    """A finding with all that its place on a page needs."""

    finding: InvoiceFinding
    state: State
    # Each with its item's name, if the operator's code list has one.
    lines: list[tuple[DisputedLine, tsvd.Text | None]]

    longest_note = LONGEST_NOTE

    @property
    def month(self) -> tsvd.Period:
        return tsvd.Period.month_of(self.finding.month)

    @property
    def digest(self) -> str:
        return digest_of([(self.finding.pk, self.finding.amount)])

    @property
    def is_of_the_run(self) -> bool:
        return self.finding.message.channel == Channel.RUN

    @property
    def needs_cancelling(self) -> bool:
        return claims.needs_cancelling(self.finding)


@register.simple_tag
def shown_findings(findings: Iterable[Any]) -> list[Shown]:
    """Prepare findings that come from ``selectors.listed``."""
    book_of = cache(code_book)

    def named(line: DisputedLine, operator_eic: str) -> tuple[DisputedLine, tsvd.Text | None]:
        book = book_of(operator_eic)
        return line, book.describe(line.billed.item, line.billed.sub_item) if book else None

    return [
        Shown(each, State(each.state), [named(line, each.operator.eic) for line in each.lines])
        for each in findings
    ]


@register.simple_tag
def findings_about(actor: Actor, message: Message, case: Case) -> list[Shown]:
    """Return the findings on the message or on the document that it amends, the settled ones last."""
    chains = ([entry.row for entry in chain.entries] for chain in case.chains)
    related = next(rows for rows in chains if message in rows)
    shown = shown_findings(selectors.listed(selectors.about(actor, related), actor=actor))
    return sorted(shown, key=lambda each: each.state is State.SETTLED)


@register.simple_tag
def findings_in(actor: Actor, complaint: Complaint) -> list[Shown]:
    return shown_findings(
        selectors.listed(InvoiceFinding.visible_to(actor).filter(complaint=complaint), actor=actor)
    )
