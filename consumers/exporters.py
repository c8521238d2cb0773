"""The registry's exports. Programs read them, so they are Slovak in either language."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from consumers import selectors
from consumers.layouts import CONSUMERS, CONSUMERS_EXPORTED, NO, YES
from consumers.models import CATEGORY_NAMES
from core.batches import by_key
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.exports.exporters import Exporter
from tsvd.periods import ONE_DAY

_IDS_AT_ONCE = 10_000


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
        names = {category: name.sk for category, name in CATEGORY_NAMES.items()}
        details = ("meaning", "kind", "group_eic", "supplier_name", "system", "operator__name")
        for ids in selectors.id_ranges(actor, width=_IDS_AT_ONCE):
            points = selectors.points_on(actor, **{**parameters, "day": day}, ids=ids)
            points = points.annotate(first=F("assignment__start_date"), end=F("assignment__end_date"))
            rows = list(points.order_by("pk").values_list("id", "eic", "category", *details, "first", "end"))
            changing = selectors.points_with_other_assignments(actor, ids, day=day)
            spans = selectors.category_spans(actor, changing, day=day) if rows else {}
            for pk, eic, category, meaning, kind, group, supplier, system, operator, first, end in rows:
                first, last = (spans.get(pk) or (first, end and end - ONE_DAY)) if category else (None, None)
                yield pk, eic, names[category], meaning, kind, group, supplier, system, operator, first, last


class ConsumerList(Exporter):
    """Exports consumers in the template's columns, so that the file can be changed and uploaded again."""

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
