"""What the pages say of a price list's tariffs, and of a tariff's versions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from code_lists.lookup import CodeBook
from tariffs.price_lists.changes import VersionChange, item_changes, price_jumps, unknown_items
from tariffs.price_lists.rows import NamedVersion
from tariffs.price_lists.tables import item_rows
from tariffs.price_lists.versions import digest_of, version_on
from tariffs.pricing.inputs import PriceList, Version
from tsvd import Finding
from tsvd.periods import ONE_DAY


@dataclass(frozen=True, kw_only=True)
class TariffSummary:
    name: str
    current: Version | None
    # The first version that has not begun.
    coming: Version | None
    # Whether a price of the current version or a later one is ten times or a tenth of the one before.
    has_jump: bool
    point_count: int

    @property
    def keeps_its_prices(self) -> bool:
        return bool(self.current and self.coming and self.current.items == self.coming.items)


@dataclass(frozen=True, kw_only=True)
class VersionSummary:
    start_date: date
    last_date: date | None
    is_current: bool
    is_coming: bool
    has_previous: bool
    items: list[dict[str, Any]]
    warnings: list[Finding]
    digest: str


def tariff_summaries(prices: PriceList, counts: Mapping[str, int], *, today: date) -> list[TariffSummary]:
    return [_tariff(name, versions, counts.get(name, 0), today) for name, versions in prices.items()]


def _tariff(name: str, versions: Sequence[Version], point_count: int, today: date) -> TariffSummary:
    current = version_on(versions, today)
    return TariffSummary(
        name=name,
        current=current,
        coming=next((each for each in versions if each.start_date > today), None),
        has_jump=any(
            change.is_jump
            for old, new in pairwise(versions)
            if new is current or new.start_date > today
            for change in item_changes(old, new)
        ),
        point_count=point_count,
    )


def version_summaries(
    name: str, versions: Sequence[Version], book: CodeBook | None, *, today: date
) -> list[VersionSummary]:
    """Return the tariff's versions, the newest first, each compared with the one before it."""
    current, summaries = version_on(versions, today), []
    for previous, version, following in zip([None, *versions], versions, [*versions[1:], None], strict=False):
        named = NamedVersion(name, version)
        jumps = price_jumps(VersionChange(named, replaced=None, previous=previous))
        summaries.append(
            VersionSummary(
                start_date=version.start_date,
                last_date=following.start_date - ONE_DAY if following else None,
                is_current=version is current,
                is_coming=version.start_date > today,
                has_previous=previous is not None,
                items=item_rows(previous, version, book),
                warnings=[*jumps, *unknown_items(named, book)],
                digest=digest_of(version),
            )
        )
    return summaries[::-1]
