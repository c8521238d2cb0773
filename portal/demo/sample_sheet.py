"""The sheet of meter states that the caretaker of the demo's local system keeps, in a layout of his own."""

import io
from collections.abc import Iterator
from datetime import date

from django.http import Http404, HttpResponse
from django.utils import timezone, translation
from django.views.decorators.http import require_safe

from billing import months
from pages.downloads import attachment
from participants.access import ActingRequest, requires
from participants.actors import Actor
from participants.roles import Right
from portal.demo import parties
from portal.demo.tenants import Tenant, tenants
from spreadsheets.files.output import Book
from spreadsheets.importers import Upload
from spreadsheets.writer import FORMATS
from tariffs.models import MeterRegister
from tsvd import Period
from tsvd.periods import ONE_DAY

_WIDTHS = {"P. č.": 6, "Nájomca": 42, "Výr. č. elektromera": 20, "Odpísané dňa": 14}
_WIDTHS |= {"Stav VT": 10, "Stav NT": 10, "Poznámka": 28}


def sheet_of(month: Period, *, first_month: Period) -> Upload:
    stream = io.BytesIO()
    with Book(stream) as book, translation.override("sk"):
        sheet = book.add_sheet("Odpočty")
        book.write(sheet, 0, 0, f"Priemyselný park – odpočty elektromerov, {months.name(month)}", bold=True)
        for column, (header, width) in enumerate(_WIDTHS.items()):
            sheet.set_column(column, column, width)
            book.write(sheet, 2, column, header, bold=True)
        rows = (row for tenant in tenants(first_month) for row in _rows(tenant, month))
        for number, row in enumerate(rows, start=1):
            for column, cell in enumerate((number, *row)):
                book.write(sheet, number + 2, column, cell)
    return Upload(f"odpocty-{months.key(month)}.xlsx", stream.getvalue())


def _rows(tenant: Tenant, month: Period) -> Iterator[tuple[object, ...]]:
    if tenant.switch_date and Period.month_of(tenant.switch_date) == month:
        yield _row(tenant, tenant.switch_date - ONE_DAY, "zmena dodávateľa")
    is_new = month.start_date < tenant.meter_on(month.last_date).start_date
    yield _row(tenant, month.last_date, "vymenený elektromer" if is_new else "")


def _row(tenant: Tenant, day: date, note: str) -> tuple[object, ...]:
    meter = tenant.meter_on(day)
    states = {register: tenant.state(meter, register, day) for register in tenant.registers}
    return tenant.point.name, meter.number, day, states["VT"], states.get("NT"), note


def first_month_for(actor: Actor, month: Period) -> Period | None:
    """Return the month that the demo billed, if the actor is its local system and ``month`` has a sheet."""
    if actor.participant.eic != parties.MDS or month.last_date > timezone.localdate():
        return None
    tenant = tenants(month)[0]
    own = MeterRegister.visible_to(actor).filter(point__eic=tenant.point.eic, meter=tenant.meters[0].number)
    fitted = own.filter(start_date__lt=month.start_date).first()
    return Period.month_of(fitted.start_date) if fitted else None


@requires(Right.SEND_BILLING_DATA)
@require_safe
def download(request: ActingRequest, month: Period) -> HttpResponse:
    if (first_month := first_month_for(request.actor, month)) is None:
        raise Http404
    name, data = sheet_of(month, first_month=first_month)
    return attachment(data, name=name, content_type=FORMATS["xlsx"].content_type)
