"""Asks the packages above the registry what they hold about metering points. The settings name them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple

from django.apps import apps
from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from consumers.models import Assignment, FormerAssignment
from core.batches import batched
from core.bulk import among
from tsvd import Period


class Invoice(NamedTuple):
    point: str
    sender_id: int
    recipient: str
    period: Period
    # Its type and document number.
    name: str


def invoices_in_force(eics: Collection[str], *, since: date) -> defaultdict[str, list[Invoice]]:
    """Return the invoices of one batch of points that reach ``since`` or later, by the point's EIC."""
    found = defaultdict(list)
    for invoice in import_string(settings.ISFU_INVOICES_IN_FORCE)(eics, since=since):
        found[invoice.point].append(invoice)
    return found


def kinds_of_records(eics: Collection[str]) -> dict[str, list[str]]:
    """Return the kinds of records, such as "messages", that name each point by its EIC.

    A point with no records is left out.
    """
    kinds = defaultdict(list)
    for batch in batched(eics):
        for kind, named in _eics_by_kind(batch):
            for eic in named:
                kinds[eic].append(kind)
    return dict(kinds)


def _eics_by_kind(eics: Collection[str]) -> Iterator[tuple[str, set[str]]]:
    for label in settings.ISFU_RECORDS_OF_POINTS:
        model = apps.get_model(label)
        yield str(model._meta.app_config.verbose_name).lower(), _named_in(model, "point_eic", eics)
    assigned = (_named_in(model, "point__eic", eics) for model in (Assignment, FormerAssignment))
    yield _("assignments"), set().union(*assigned)


def _named_in(model: Any, column: str, eics: Collection[str]) -> set[str]:
    rows = model.unscoped.filter(**{f"{column}__in": among(eics)})
    return set(rows.values_list(column, flat=True).distinct())
