"""The uploads of terms and of meters. A file is applied whole or not at all."""

from collections import defaultdict
from datetime import datetime
from functools import partial

from django.utils.translation import gettext_lazy as _

from consumers.importers import Planner, RegistryImporter, RegistryRows
from core.bulk import among
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.reader.packed import KeptRow, column_of
from tariffs.layouts.meters import METERS
from tariffs.layouts.terms import TERMS
from tariffs.models import MeterRegister
from tariffs.services import meters, terms


class TermsImporter(RegistryImporter):
    right = Right.SEND_BILLING_DATA
    title = _("Upload terms")
    layout = TERMS

    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(terms.TermsPlan, actor=actor)

    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(terms.load, actor=actor)


class MeterImporter(RegistryImporter):
    right = Right.SEND_BILLING_DATA
    title = _("Upload meters")
    layout = METERS

    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(meters.MeterPlan, actor=actor)

    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(meters.load, actor=actor)

    def slices(self, batch: RegistryRows, *, actor: Actor) -> list[list[KeptRow]]:
        """Split the rows by OOM, but keep in one slice all the OOM between which meters move.

        Whether a meter is at two OOM at once can be told only from the rows of both.
        """
        points_of = defaultdict(set)
        for meter, point in zip(column_of(batch.rows, "meter"), column_of(batch.rows, "point"), strict=True):
            points_of[meter].add(point)
        stored = MeterRegister.visible_to(actor).filter(meter__in=among(points_of))
        for meter, point in stored.values_list("meter", "point__eic"):
            points_of[meter].add(point)
        linked = {point for points in points_of.values() if len(points) > 1 for point in points}
        together: list[KeptRow] = []
        others = RegistryRows(batch.read_at)
        for point, row in zip(column_of(batch.rows, "point"), batch.rows, strict=True):
            (together if point in linked else others.rows).append(row)
        return [rows for rows in (together, *others.slices("point")) if rows]
