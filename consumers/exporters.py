"""The registry's exports. Programs read them, so they are Slovak in either language."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from consumers import selectors
from consumers.layouts import CONSUMERS, CONSUMERS_WITH_EIC, NO, YES
from consumers.models import CATEGORY_NAMES
from participants.actors import Actor
from participants.batches import by_key
from participants.roles import Right
from spreadsheets.exports.exporters import Exporter
from tsvd.periods import ONE_DAY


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
        points = selectors.points_on(actor, **{**parameters, "day": date.fromisoformat(parameters["day"])})
        details = ("meaning", "kind", "group_eic", "supplier_name", "system", "operator__name")
        columns = ("id", "eic", "category", *details, "assignment__start_date", "assignment__end_date")
        for pk, eic, category, *cells, start_date, end_date in by_key(points, *columns):
            days = (start_date, end_date and end_date - ONE_DAY) if category else (None, None)
            yield (pk, eic, CATEGORY_NAMES[category].sk, *cells, *days)


class ConsumerList(Exporter):
    """In the template's columns, so that it can be changed and uploaded again."""

    right = Right.KEEP_CONSUMERS
    title = _("Consumers")
    headers = tuple(column.header for column in CONSUMERS_WITH_EIC.columns)

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterator[Sequence[object]]:
        columns = ["consumer__number" if each.name == "number" else each.name for each in CONSUMERS.columns]
        records = selectors.records_matching(actor, text=parameters.get("text", ""))
        for *cells, is_business, eic in by_key(records, *columns, "consumer__eic"):
            yield (*cells, YES if is_business else NO, eic)
