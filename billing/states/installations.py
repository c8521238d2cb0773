"""Works out which registers measured at an OOM and when, from its meters and its sent readings."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from billing.states.facts import Installation, PointFacts, Sent, has_states
from tsvd import Period, Reading


def installations_of(facts: PointFacts) -> list[Installation]:
    """Return the registered meters and those that only sent readings name, the oldest first."""
    named = (
        part
        for sent in facts.sent
        for row in filter(has_states, sent.rows)
        for installation in _named_by(row, sent, facts)
        for part in _before_registration(installation, facts)
    )
    # Two sets of readings that overlap may name the same one.
    return sorted(dict.fromkeys((*named, *facts.registered)), key=lambda each: each.period.start_date)


def _named_by(row: Reading, sent: Sent, facts: PointFacts) -> Iterator[Installation]:
    """Yield the row's own days and then, unless its meter was exchanged, the unread days after them."""
    installation = Installation(
        meter=row.meter or "",
        register=row.register,
        unit=row.unit,
        period=row.period,
        opening=row.opening,
        closing=row.closing,
        multiplier=row.multiplier,
        is_registered=False,
    )
    yield installation
    read_to = row.period.end_date
    later = (
        each for each in facts.sent if each.period.end_date > read_to and any(map(has_states, each.rows))
    )
    read_again_from = min((each.period.start_date for each in later), default=date.max)
    if read_to == sent.period.end_date and read_to < read_again_from:
        yield replace(
            installation, period=Period(read_to, read_again_from), opening=row.closing, closing=None
        )


def _before_registration(installation: Installation, facts: PointFacts) -> Iterator[Installation]:
    """Yield the installation as far as it lies before the first day for which its register is registered."""
    first = next((each for each in facts.registered if each.key == installation.key), None)
    if first is None:
        yield installation
        return
    registered_from = first.period.start_date
    # If an exchange was moved to a later day, the days before it are the old meter's.
    replaced = (
        each.period
        for each in facts.registered
        if each.period.end_date == registered_from and each.key[1] == installation.key[1]
    )
    for days in installation.period.without([Period(registered_from, date.max), *replaced]):
        if days == installation.period:
            yield installation
        elif days.end_date == registered_from and (
            installation.closing is None or first.opening != installation.opening
        ):
            yield replace(installation, period=days, closing=first.opening)
