"""Gives consumers their EICs, and keeps each participant's details of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction

from consumers import details
from consumers.layouts import YES
from consumers.models import Consumer, ConsumerRecord
from consumers.selectors import own_records
from consumers.services.plans import RegistryChange, RegistryPlan
from core.batches import BATCH_SIZE, batched
from core.bulk import among
from participants import identifiers
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.columns import Row
from tsvd import Cause, Text, has_errors

_BUSINESS, _NO_BUSINESS = Text(en="a business", sk="podnikateľ"), Text(en="not a business", sk="nepodnikateľ")
_NONE_GIVEN: Mapping[str, str] = {}

CHECK_DIGIT = Cause(
    "ico-check-digit",
    "100",
    en="The check digit of the IČO {number} does not match. Look for a typing error: the EIC is for good.",
    sk="Kontrolná číslica IČO {number} nesedí. Hľadajte preklep: EIC sa prideľuje natrvalo.",
)
TAX_CHECK = Cause(
    "dic-checksum",
    "100",
    en="{number} fails the check of a DIČ and an IČ DPH. Look for a typing error: the EIC is for good.",
    sk="{number} nespĺňa kontrolné pravidlá DIČ a IČ DPH. Hľadajte preklep: EIC sa prideľuje natrvalo.",
)
ODD_FOREIGN_NUMBER = Cause(
    "foreign-number-invalid",
    "100",
    en="{number} is not a valid VAT number of its country. Look for a typing error: the EIC is for good.",
    sk="{number} nie je platné IČ DPH danej krajiny. Hľadajte preklep: EIC sa prideľuje natrvalo.",
)
OTHER_EIC = Cause(
    "consumer-has-other-eic",
    "100",
    en="The number {number} has the EIC {known}, not {given}. Correct the number or clear the EIC.",
    sk="Číslu {number} patrí EIC {known}, nie {given}. Opravte číslo alebo EIC vymažte.",
)
EIC_NOT_YOURS_TO_GIVE = Cause(
    "consumer-eic-given",
    "100",
    en="The number {number} has no EIC yet, and only OKTE can load one that exists. Clear the cell.",
    sk="Číslo {number} ešte nemá EIC a existujúce môže nahrať len OKTE. Bunku vymažte.",
)
EIC_TAKEN = Cause(
    "consumer-eic-taken",
    "100",
    en="The EIC {given} belongs to the number {other}. One EIC cannot serve two consumers.",
    sk="EIC {given} patrí číslu {other}. Jedno EIC nemôže patriť dvom odberateľom.",
)


class ConsumerPlan(RegistryPlan):
    """The consumers and records that a batch of rows would add or change.

    An empty cell keeps what the participant entered before, so a list of bare numbers loses nothing.
    """

    def __init__(self, rows: Sequence[Row], *, actor: Actor, given: Mapping[str, str] = _NONE_GIVEN) -> None:
        """Plan the rows.

        If they are a slice of an upload, ``given`` maps each EIC in the whole upload to its identification
        number.
        """
        super().__init__()
        self._given = given
        self.records: dict[str, ConsumerRecord] = {}
        distinct = list(
            self.distinct(self._completed(rows), lambda row: (row.values["number"],), column="number")
        )
        numbers = [row.values["number"] for row in distinct]
        self.eics = eics_of(numbers)
        self.new_numbers = [number for number in numbers if number not in self.eics]
        self._take_given_eics(distinct, may_load=actor.can(Right.OVERSEE_REGISTRY))
        self._derive_eics([number for number in numbers if number not in self.eics])
        own = {
            record.consumer.number: record
            for batch in batched(numbers)
            for record in own_records(actor)
            .filter(consumer__number__in=among(batch))
            .select_related("consumer")
        }
        for row in distinct:
            self._add(row, own.get(row.values["number"]), actor)

    def _completed(self, rows: Sequence[Row]) -> Iterator[Row]:
        for row in rows:
            completed = details.completed(row)
            self.findings += completed.findings[len(row.findings) :]
            yield completed

    def _take_given_eics(self, rows: Sequence[Row], *, may_load: bool) -> None:
        given_rows = [row for row in rows if row.values.get("consumer")]
        owners = _owners([row.values["consumer"] for row in given_rows])
        for row in given_rows:
            number, given, place = row.values["number"], row.values["consumer"], row.place("consumer")
            if number in self.eics:
                if self.eics[number] != given:
                    self.findings.append(
                        OTHER_EIC.error(place, number=number, known=self.eics[number], given=given)
                    )
            elif not may_load:
                self.findings.append(EIC_NOT_YOURS_TO_GIVE.error(place, number=number))
            elif owners.setdefault(given, self._given.get(given, number)) != number:
                self.findings.append(EIC_TAKEN.error(place, given=given, other=owners[given]))
            else:
                self.eics[number] = given

    def _derive_eics(self, numbers: Sequence[str]) -> None:
        taken = {*self.eics.values(), *Participant.objects.values_list("eic", flat=True)}
        while numbers:
            proposed = {
                number: next(
                    each
                    for each in identifiers.eic_candidates(number)
                    if each not in taken and self._given.get(each, number) == number
                )
                for number in numbers
            }
            # A number's own EIC is not taken: another request has just stored it.
            taken.update(
                eic for eic, owner in _owners(proposed.values()).items() if proposed.get(owner) != eic
            )
            for number, eic in proposed.items():
                if eic not in taken:
                    self.eics[number] = eic
                    taken.add(eic)
            numbers = [number for number in numbers if number not in self.eics]

    def _add(self, row: Row, record: ConsumerRecord | None, actor: Actor) -> None:
        number = row.values["number"]
        if record is None and identifiers.fails_check_digit(number):
            self.findings.append(CHECK_DIGIT.warning(row.place("number"), number=number))
        if record is None and identifiers.fails_tax_check(number):
            self.findings.append(TAX_CHECK.warning(row.place("number"), number=number))
        if record is None and identifiers.fails_foreign_check(number):
            self.findings.append(ODD_FOREIGN_NUMBER.warning(row.place("number"), number=number))
        before = _described(record) if record else ()
        record = record or ConsumerRecord(participant=actor.participant, is_business=True)
        for name, value in details_of(row).items():
            if value != "":
                setattr(record, name, value)
        if _described(record) == before:
            self.unchanged += 1
            return
        self.records[number] = record
        self.findings += details.doubts(row)
        self.changes.append(
            RegistryChange(
                subject=f"{number} → {self.eics[number]}",
                before=tuple(filter(None, before)),
                after=tuple(filter(None, _described(record))),
            )
        )


@transaction.atomic
def register(
    rows: Sequence[Row], *, actor: Actor, now: datetime, given: Mapping[str, str] = _NONE_GIVEN
) -> ConsumerPlan:
    """Save the rows' consumers and records, unless the plan has an error, and return the plan."""
    while True:
        plan = ConsumerPlan(rows, actor=actor, given=given)
        if has_errors(plan.findings):
            return plan
        # Another request may be adding the same consumers; one order keeps the two from locking each other.
        Consumer.unscoped.bulk_create(
            (
                Consumer(number=number, eic=plan.eics[number], created_at=now)
                for number in sorted(plan.new_numbers)
            ),
            ignore_conflicts=True,
            batch_size=BATCH_SIZE,
        )
        stored = {
            (number, eic): pk
            for batch in batched(plan.records)
            for number, eic, pk in Consumer.unscoped.filter(number__in=among(batch)).values_list(
                "number", "eic", "pk"
            )
        }
        # If not, OKTE has just loaded another EIC for one of them, which the next plan sees.
        if all((number, plan.eics[number]) in stored for number in plan.records):
            break
    for number, record in plan.records.items():
        record.pk, record.consumer_id, record.changed_at = None, stored[number, plan.eics[number]], now
    ConsumerRecord.unscoped.bulk_create(
        sorted(plan.records.values(), key=lambda record: record.consumer_id),
        update_conflicts=True,
        unique_fields=["consumer", "participant"],
        update_fields=[*ConsumerRecord.DETAILS, "search_name", "changed_at"],
        batch_size=BATCH_SIZE,
    )
    return plan


def rewrite(record: ConsumerRecord, row: Row, *, now: datetime) -> None:
    """Save a record from the edit form. Unlike in an upload, an empty field clears its detail."""
    for name, value in details_of(row).items():
        setattr(record, name, value)
    record.changed_at = now
    record.save()


def details_of(row: Row) -> Mapping[str, Any]:
    given = {name: row.values.get(name) or "" for name in ConsumerRecord.DETAILS}
    return given | {"is_business": given["is_business"] and given["is_business"] == YES}


def eics_of(numbers: Collection[str]) -> dict[str, str]:
    """Return the EICs of the registered numbers. Whoever knows a number may learn its EIC."""
    rows = (
        Consumer.unscoped.filter(number__in=among(batch)).values_list("number", "eic")
        for batch in batched(numbers)
    )
    return {number: eic for batch in rows for number, eic in batch}


def _owners(eics: Collection[str]) -> dict[str, str]:
    rows = (
        Consumer.unscoped.filter(eic__in=among(batch)).values_list("eic", "number") for batch in batched(eics)
    )
    return {eic: number for batch in rows for eic, number in batch}


def _described(record: ConsumerRecord) -> tuple[Text | str, ...]:
    texts = (getattr(record, name) for name in ConsumerRecord.DETAILS if name != "is_business")
    return (*texts, _BUSINESS if record.is_business else _NO_BUSINESS)
