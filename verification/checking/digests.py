"""Digests by which the check knows that nothing has changed for a subject, and names a pattern of prices."""

import hashlib
from collections.abc import Iterable

import tsvd
from messages_app.cases.documents import Document
from tariffs.pricing import Version
from verification.rules import Subject, SupplyAndTerms

# No subject has this one, so storing it has the subject judged again.
OUTDATED = 0


def digest_of(*parts: object) -> int:
    """Return a number that fits a signed 64-bit column."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=8).digest(), signed=True) or 1


class SubjectDigests:
    """Digests all that ``rules.judge`` may look at. It must not outlive its slice's price lists."""

    def __init__(self) -> None:
        self._of_versions: dict[int, int] = {}

    def __call__(self, subject: Subject, facts: SupplyAndTerms) -> int:
        previous = subject.previous
        return digest_of(
            _ids(subject.sources()),
            _ids(subject.chained),
            # A broken chain is reported on the original, which may come after its correction.
            _ids(each.root for each in subject.chained),
            len(subject.readings),
            previous and previous.bill and _ids((*previous.bill.documents, *previous.readings)),
            subject.is_counted,
            subject.bill and self._facts_until(tsvd.Period.month_of(subject.month), facts),
        )

    def _facts_until(self, month: tsvd.Period, facts: SupplyAndTerms) -> tuple[object, ...]:
        """Leave out what begins later, so that next year's prices have nothing judged again."""
        end_date = month.end_date
        supplied = [
            (each.start_date.toordinal(), min(each.end_date, end_date).toordinal())
            for each in facts.supplied or ()
            if each.start_date < end_date
        ]
        terms = [each for each in facts.terms if each.start_date < end_date]
        versions = [
            self._of_version(version)
            for each in terms
            for version in facts.price_list.get(each.tariff, ())
            if version.start_date < end_date
        ]
        return facts.supplied is None, supplied, terms, versions, facts.has_individual_contract

    def _of_version(self, version: Version) -> int:
        if id(version) not in self._of_versions:
            self._of_versions[id(version)] = digest_of(version)
        return self._of_versions[id(version)]


def _ids(documents: Iterable[Document]) -> list[int | None]:
    return [each.pk for each in documents]
