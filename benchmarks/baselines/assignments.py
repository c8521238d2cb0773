"""Baseline: loads assignments from a workbook into their table, with no check of who may assign what."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone
from import_export import fields, resources, results, widgets
from import_export.formats.base_formats import XLSX
from python_calamine import CalamineWorkbook

from benchmarks import market
from consumers.models import Assignment, Consumer, MeteringPoint
from participants.actors import Actor
from tsvd import ConsumerCategory

HEADERS = ("EIC OOM", "Typ odberateľa", "EIC Odberateľa", "Platnosť údajov od")
CATEGORIES = {
    "Domácnosť": ConsumerCategory.HOUSEHOLD.value,
    "InyOdberateľDo30": ConsumerCategory.UP_TO_30_MWH.value,
    "SocZariadenie": ConsumerCategory.SOCIAL_FACILITY.value,
}


class _Cached(widgets.Widget):
    def __init__(self, known: Mapping[str, Any]) -> None:
        super().__init__()
        self._known = known

    def clean(self, value: str, *_row: Any, **_options: Any) -> Any:
        return self._known[value]


class _Untitled(results.RowResult):
    def add_instance_info(self, instance: Assignment) -> None:
        """The stock method calls ``str``, which would fetch each row's point."""


class _Resource(resources.ModelResource):
    point_id = fields.Field("point_id", HEADERS[0])
    category = fields.Field("category", HEADERS[1], _Cached(CATEGORIES))
    consumer_id = fields.Field("consumer_id", HEADERS[2])
    start_date = fields.Field("start_date", HEADERS[3], widgets.DateWidget())

    class Meta:
        model = Assignment
        fields = ("point_id", "category", "consumer_id", "start_date")
        import_id_fields = ()
        use_bulk = skip_diff = force_init_instance = True
        batch_size = 5_000

    def __init__(self, actor: Actor) -> None:
        super().__init__()
        points, consumers = _ids()
        self.fields["point_id"].widget, self.fields["consumer_id"].widget = (
            _Cached(points),
            _Cached(consumers),
        )
        self._alike = {"supplier_id": actor.participant.pk, "announced_by_id": actor.user.pk}
        self._now = timezone.now()

    @classmethod
    def get_row_result_class(cls) -> type[_Untitled]:
        return _Untitled

    def init_instance(self, row: Any = None) -> Assignment:
        return Assignment(**self._alike, announced_at=self._now, is_late=False)

    def bulk_create(self, *_arguments: Any, **_options: Any) -> None:
        """The stock method wants a manager named ``objects``."""
        Assignment.unscoped.bulk_create(self.create_instances)
        self.create_instances.clear()


def _ids() -> tuple[dict[str, int], dict[str, int]]:
    return (
        dict(MeteringPoint.unscoped.values_list("eic", "pk")),
        dict(Consumer.unscoped.values_list("eic", "pk")),
    )


def with_import_export(paths: Sequence[Path], actor: Actor) -> None:
    """Its XLSX format is openpyxl in read-only mode."""
    resource = _Resource(actor)
    for path in paths:
        resource.import_data(
            XLSX().create_dataset(path.read_bytes()), raise_errors=True, use_transactions=True
        )


def with_calamine_and_copy(paths: Sequence[Path], actor: Actor) -> None:
    (points, consumers), alike = _ids(), (actor.participant.pk, actor.user.pk, timezone.now(), False)
    for path in paths:
        rows: Any = CalamineWorkbook.from_path(path).get_sheet_by_index(0).iter_rows()
        next(rows)
        with transaction.atomic():
            market.copy(
                "consumers_assignment (point_id, category, consumer_id, start_date, "
                "supplier_id, announced_by_id, announced_at, is_late)",
                (
                    (points[eic], CATEGORIES[kind], consumers[who], day, *alike)
                    for eic, kind, who, day in rows
                ),
            )
