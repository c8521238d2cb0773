"""Adding a meter to an OOM, and correcting, taking out, exchanging or deleting one."""

from collections.abc import Sequence
from functools import partial

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from consumers.models import MeteringPoint
from consumers.views.saving import Page, one_at_a_time, save_or_show
from participants import audit
from participants.access import ActingRequest
from participants.actors import Actor
from spreadsheets.row_forms import RowForm
from tariffs.forms.meter_fields import Values, values_of
from tariffs.forms.meters import ExchangeForm, MeterForm, RemovalForm
from tariffs.layouts.meters import METER_UNITS
from tariffs.models import MeterRegister
from tariffs.selectors.meters import Meter, latest_states, meters_of, registers_billed
from tariffs.selectors.terms import first_day_if_new
from tariffs.services import meters
from tariffs.views.points import (
    bills,
    changed_meanwhile,
    deleted,
    form_page,
    get_or_post,
    own_point,
    seen_digest,
    tab_url,
)
from tsvd.periods import ONE_DAY


@audit.reads
@bills
@get_or_post
@one_at_a_time
def new(request: ActingRequest, eic: str) -> HttpResponse:
    actor, point = request.actor, own_point(request, eic)
    lines = _lines_as_read(actor, point, request.GET.get("meter", "")) or _lines_of_first_meter(actor, point)
    form = MeterForm(request.POST or None, point=point, lines=lines)
    return _answer(request, point, form, form_page("meter", _("New meter"), point), replacing=())


@audit.reads
@bills
@get_or_post
@one_at_a_time
def edit(request: ActingRequest, eic: str, pk: int) -> HttpResponse:
    point = own_point(request, eic)
    if not (meter := _meter(request.actor, point, pk)):
        return changed_meanwhile(request, point)
    lines = [values_of(each) for each in meter.registers]
    form = MeterForm(request.POST or None, point=point, lines=lines, with_removal=True)
    page = form_page("meter", _("Correct the meter"), point, meter=meter, seen=seen_digest(lines))
    return _answer(request, point, form, page, replacing=meter.registers)


@audit.reads
@bills
@get_or_post
@one_at_a_time
def take_out(request: ActingRequest, eic: str, pk: int, *, is_exchange: bool) -> HttpResponse:
    actor, point = request.actor, own_point(request, eic)
    meter = _meter(actor, point, pk)
    if not (meter and meter.is_fitted):
        return changed_meanwhile(request, point)
    # A register that was added later has a first day of its own, and leaves with its meter all the same.
    fitted = MeterRegister.visible_to(actor).filter(point=point, meter=meter.number, end_date=None)
    registers = list(fitted.order_by("pk"))
    states = {
        each.register: each for each in latest_states(actor, [eic]).values() if each.meter == meter.number
    }
    form_class, title = (
        (ExchangeForm, _("Exchange the meter")) if is_exchange else (RemovalForm, _("Take the meter out"))
    )
    form = form_class(request.POST or None, point=point, registers=registers, states=states)
    return _answer(
        request, point, form, form_page("exchange", title, point, meter=meter), replacing=registers
    )


@bills
@require_POST
@one_at_a_time
def delete(request: ActingRequest, eic: str, pk: int) -> HttpResponse:
    point = own_point(request, eic)
    meter = _meter(request.actor, point, pk)
    if not meter or request.POST.get("seen") != seen_digest([values_of(each) for each in meter.registers]):
        return changed_meanwhile(request, point)
    plan = meters.load([], actor=request.actor, replacing=meter.registers)
    return deleted(request, point, _("The meter is deleted."), plan.findings)


def _meter(actor: Actor, point: MeteringPoint, pk: int) -> Meter | None:
    return next((each for each in meters_of(actor, point) if pk in (own.pk for own in each.registers)), None)


def _lines_as_read(actor: Actor, point: MeteringPoint, number: str) -> list[Values]:
    """Return the lines of a meter that only sent readings name, going on from where they end."""
    states = latest_states(actor, [point.eic]).values() if number else ()
    return [
        {name: getattr(each, name) for name in ("meter", "register", "unit", "multiplier")}
        | {"start_date": each.day + ONE_DAY, "opening": each.value}
        for each in states
        if each.meter == number and not each.is_registered and each.unit in METER_UNITS
    ]


def _lines_of_first_meter(actor: Actor, point: MeteringPoint) -> list[Values]:
    """Return a line for each register that the OOM's tariff bills, or an empty one if it has had a meter."""
    if meters_of(actor, point):
        return [{}]
    meter = {"start_date": first_day_if_new(actor, point, today=timezone.localdate())}
    billed = registers_billed(actor, point).items()
    return [meter | {"register": code, "unit": unit} for code, unit in billed] or [meter]


def _answer(
    request: ActingRequest,
    point: MeteringPoint,
    form: RowForm,
    page: Page,
    *,
    replacing: Sequence[MeterRegister],
) -> HttpResponse:
    plan = partial(meters.MeterPlan, actor=request.actor, replacing=replacing)
    save = partial(meters.load, actor=request.actor, replacing=replacing)
    return save_or_show(request, form, page, plan=plan, save=save, then=partial(tab_url, point))
