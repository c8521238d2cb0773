"""Gives the regional operator the price list and terms that its generated invoices follow."""

from collections.abc import Sequence

from django.db import transaction

from benchmarks import traffic
from core import bulk
from portal.demo import parties
from portal.demo.points import DemoPoint
from tariffs.models import TariffItem, TariffVersion, Terms
from tariffs.pricing import Basis

_TARIFF = "BENCH"
_BASES = {"MWH": Basis.ENERGY, "KWT": Basis.CAPACITY, "MON": Basis.MONTH}
_REGISTERS = {"CC916.0": "CINNY_ODBER_VT", "CC917.0": "CINNY_ODBER_NT"}


@transaction.atomic
def add_terms(points: Sequence[DemoPoint]) -> None:
    """A tariff and terms from which the ten lines of ``traffic.invoice_of`` follow."""
    since = traffic.MONTH.start_date
    version = TariffVersion.objects.create(
        operator=parties.actor("pds").participant, name=_TARIFF, start_date=since
    )
    TariffItem.objects.bulk_create(
        TariffItem(
            version=version,
            item=line.item,
            basis=_BASES[line.unit or ""].value,
            register=_REGISTERS.get(line.item, ""),
            unit=line.unit or "",
            price=line.price,
            vat_rate=line.vat_rate,
        )
        for line in traffic.invoice_of(points[0]).lines
    )
    rows = ((point.serial, since, _TARIFF, traffic.capacity_of(point)) for point in points)
    bulk.insert(Terms, ("point_id", "start_date", "tariff", "capacity_kw"), rows)
