"""All plants, contracts and billing details in memory. The country has a few thousand of each."""

from collections import defaultdict
from collections.abc import Iterator

import tsvd
from renewables.models import Company, Contract, Plant, Stream


class Registry:
    def __init__(self) -> None:
        self.plants = Plant.unscoped.in_bulk(field_name="eic")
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

    def contracts_of(self, plant: Plant, stream: str, period: tsvd.Period) -> list[Contract]:
        """Those for any day of the period. One that names the plant goes before one for all plants."""
        fitting = [
            each
            for each in self._of_producer[plant.producer_id]
            if (each.buyer_id is None) == (stream == Stream.TOP_UP) and each.span.overlaps(period)
        ]
        naming = [each for each in fitting if plant.pk in self._listed[each.pk]]
        return naming + [
            each
            for each in fitting
            if not self._listed[each.pk] and not any(covers(other, period) for other in naming)
        ]

    def contract_with_okte(self, buyer_id: int | None, period: tsvd.Period) -> Contract | None:
        """If it was renewed within the period, the new one."""
        fitting = (
            each
            for each in self._of_producer[None]
            if each.buyer_id == buyer_id and each.span.overlaps(period)
        )
        return max(fitting, key=lambda each: (each.start_date, each.pk), default=None)

    def owed(self, stream: str, period: tsvd.Period) -> Iterator[tuple[Plant, tsvd.Period]]:
        """Each plant with each part of the period for which it has a contract."""
        for plant in self.plants.values():
            for span in sorted(each.span for each in self.contracts_of(plant, stream, period)):
                yield (
                    plant,
                    tsvd.Period(max(span.start_date, period.start_date), min(span.end_date, period.end_date)),
                )


def covers(contract: Contract, period: tsvd.Period) -> bool:
    return contract.span.start_date <= period.start_date and period.end_date <= contract.span.end_date
