"""Short ways to set up the registry and its messages, and to read a report."""

from datetime import date

from consumers.models import MeteringPoint, Supply
from portal.demo.parties import SUPPLIER_A, SUPPLIER_B
from tests.market import html, point
from tests.messages_app.cycle import bill, readings
from tsvd import Period


def days(first, last):
    return Period.inclusive(date.fromisoformat(first), date.fromisoformat(last))


def at(serial, **changes):
    return {"point": point(serial), "recipient": SUPPLIER_A if serial % 2 else SUPPLIER_B} | changes


def both(serial, number="1", **changes):
    where = at(serial, **changes)
    return readings("810", f"R{number}", 10, **where), bill("910", f"F{number}", 10, **where)


def keep_only(*serials):
    Supply.unscoped.exclude(point__eic__in=[point(serial) for serial in serials]).delete()


def set_point(serial, **values):
    assert MeteringPoint.unscoped.filter(eic=point(serial)).update(**values) == 1


def link(response, row, column):
    return html(response).xpath(f"//tbody/tr[{row + 1}]/td[{column + 1}]/a/@href")[0]
