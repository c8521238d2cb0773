"""Loads all plants, contracts and billing details into memory. The country has a few thousand of each."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import tsvd
from renewables.models import Company, Contract, FormerOwner, Plant, Stream


class Term(NamedTuple):
    period: tsvd.Period
    contract: Contract


class Registry:
    def __init__(self) -> None:
        self.plants = Plant.unscoped.prefetch_related("former_owners").in_bulk(field_name="eic")
        self.contracts = Contract.unscoped.select_related("producer", "buyer").in_bulk()
        self.companies = {
            each.participant.eic: each for each in Company.unscoped.select_related("participant")
        }
        self._listed: defaultdict[int, set[int]] = defaultdict(set)
        for contract_id, plant_id in Contract.plants.through.objects.values_list("contract", "plant"):
            self._listed[contract_id].add(plant_id)
        self._of_producer: defaultdict[int | None, list[Contract]] = defaultdict(list)
        for contract in self.contracts.values():
            self._of_producer[contract.producer_id].append(contract)

    def terms_of(self, plant: Plant, stream: str, period: tsvd.Period) -> list[Term]:
        """Return which contract covers the plant on which of the period's days.

        A contract that names the plant takes precedence over one for all the producer's plants.
        """
        terms = [
            Term(days, contract)
            for producer_id, owned in self._owners(plant, period)
            for contract in self._of_producer[producer_id]
            if (contract.buyer_id is None) == (stream == Stream.TOP_UP)
            and (days := _common(owned, contract.span))
        ]
        naming = [each for each in terms if plant.pk in self._listed[each.contract.pk]]
        return naming + [
            Term(days, each.contract)
            for each in terms
            if not self._listed[each.contract.pk]
            for days in each.period.without(other.period for other in naming)
        ]

    def _owners(self, plant: Plant, period: tsvd.Period) -> Iterator[tuple[int, tsvd.Period]]:
        owners: list[FormerOwner | Plant] = [*plant.former_owners.all(), plant]
        ends = [*(each.start_date for each in owners[1:]), plant.end_date]
        for owner, end_date in zip(owners, ends, strict=True):
            first, end = (
                max(owner.start_date or date.min, period.start_date),
                min(end_date or date.max, period.end_date),
            )
            if first < end:
                yield owner.producer_id, tsvd.Period(first, end)

    def contract_with_okte(self, buyer_id: int | None, period: tsvd.Period) -> Contract | None:
        """Return the buyer's contract with OKTE in the period; the newer one if it was renewed within it."""
        fitting = (each for each in self.contracts_with_okte(buyer_id) if each.span.overlaps(period))
        return max(fitting, key=lambda each: (each.start_date, each.pk), default=None)

    def contracts_with_okte(self, buyer_id: int | None) -> list[Contract]:
        return [each for each in self._of_producer[None] if each.buyer_id == buyer_id]

    def owed(self, stream: str, period: tsvd.Period) -> Iterator[tuple[Plant, tsvd.Period]]:
        """Yield each plant with each part of the period for which it has a contract."""
        for plant in self.plants.values():
            for days in sorted({each.period for each in self.terms_of(plant, stream, period)}):
                yield plant, days


def _common(first: tsvd.Period, second: tsvd.Period) -> tsvd.Period | None:
    if not first.overlaps(second):
        return None
    return tsvd.Period(max(first.start_date, second.start_date), min(first.end_date, second.end_date))
