"""The registry's exports. Programs read them, so they are Slovak in either language."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from consumers import selectors
from consumers.layouts import CONSUMERS, CONSUMERS_EXPORTED, NO, YES
from consumers.models import CATEGORY_NAMES
from participants.actors import Actor
from participants.batches import batched, by_key
from participants.roles import Right
from spreadsheets.exports.exporters import Exporter


class CategoryCheck(Exporter):
    right = Right.READ_POINTS
    title = _("Category check")
    headers = (
        *(
            "ID OOM",
            "EIC OOM",
            "Typ odberateľa",
            "Význam OOM",
            "Druh OOM",
            "EIC bilančnej skupiny",
            "Dodávateľ",
        ),
        *("Sústava", "Prevádzkovateľ sústavy", "Kategória odberateľa od", "Kategória odberateľa do"),
    )

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterator[Sequence[object]]:
        day = date.fromisoformat(parameters["day"])
        points = selectors.points_on(actor, **{**parameters, "day": day})
        details = ("meaning", "kind", "group_eic", "supplier_name", "system", "operator__name")
        for batch in batched(by_key(points, "id", "eic", "category", *details)):
            spans = selectors.category_spans(actor, [row[0] for row in batch if row[2]], day=day)
            for pk, eic, category, *cells in batch:
                yield (pk, eic, CATEGORY_NAMES[category].sk, *cells, *spans.get(pk, (None, None)))


class ConsumerList(Exporter):
    """In the template's columns, so that it can be changed and uploaded again."""

    right = Right.KEEP_CONSUMERS
    title = _("Consumers")
    headers = tuple(column.header for column in CONSUMERS_EXPORTED.columns)

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterator[Sequence[object]]:
        columns = ["consumer__number" if each.name == "number" else each.name for each in CONSUMERS.columns]
        records = selectors.records_matching(actor, text=parameters.get("text", ""))
        for *cells, is_business, eic, owner in by_key(
            records, *columns, "consumer__eic", "participant__name"
        ):
            yield (*cells, YES if is_business else NO, eic, owner)
