"""A month's completeness, its gaps, and the workbooks that close them."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from complaints.models import Complaint, Wanted
from pages import charts
from participants.access import ActingRequest, requires
from participants.models import Participant
from participants.roles import Right
from reports.deadlines import Deadline
from reports.forms import GapForm, MonthForm
from reports.listings import Cell, Column, Listing, numbers
from reports.selectors.completeness import supplies_due, tallies
from reports.selectors.gaps import Gap, gaps_of, incomplete, with_complaints
from reports.views.pages import Report, invalid_parameters, report
from spreadsheets.exports.responses import export_response
from tsvd import Side


def _workbook_links(form: MonthForm) -> list[Cell]:
    if not form.actor.can(Right.SEND_BILLING_DATA):
        return []
    labels = {
        Wanted.READINGS: _("Workbook of missing readings"),
        Wanted.INVOICE: _("Workbook of missing invoices"),
    }
    return [
        Cell(label, reverse("reports:workbook", query=form.query(wanted=wanted.value)))
        for wanted, label in labels.items()
    ]


@report(gettext_lazy("Completeness"), MonthForm)
def summary(form: MonthForm) -> Report:
    month, side = form.cleaned_data["month"], form.actor.side
    found = tallies(form.narrowed(supplies_due(form.actor, month)), actor=form.actor)
    parties = Participant.objects.in_bulk({pk for pair in found for pk in pair})
    rows: list[list[object]] = []
    counts = []
    for pair, tally in sorted(found.items(), key=lambda each: (-each[1].incomplete, each[0])):
        operator, supplier = (parties[pk] for pk in pair)
        query = form.query(operator=operator.eic, supplier=supplier.eic)
        lacking = {
            Wanted.BOTH: tally.incomplete,
            Wanted.READINGS: tally.without_readings,
            Wanted.INVOICE: tally.without_invoice,
        }
        links = (
            Cell(count, reverse("reports:gaps", query=query | {"wanted": wanted.value}))
            for wanted, count in lacking.items()
        )
        rows.append([operator.name, supplier.name, tally.expected, tally.expected - tally.incomplete, *links])
        names = {Side.OPERATOR: supplier.name, Side.SUPPLIER: operator.name}
        counts.append((names[side] if side else f"{operator.name} → {supplier.name}", tally.incomplete))
    has_gaps = any(tally.incomplete for tally in found.values())
    columns = [
        Column(_("System operator")),
        Column(_("Supplier")),
        *numbers(
            _("OOM due"), _("Complete"), _("Incomplete"), _("Without readings"), _("Without an invoice")
        ),
    ]
    all_gaps = Cell(_("Show the gaps"), reverse("reports:gaps", query=form.query()))
    return Report(
        listing=Listing(
            columns=columns, records=rows, empty_text=_("No data are due for this month. Choose another.")
        ),
        chart=charts.bars((label, count) for label, count in counts if count),
        chart_title=_("OOM with missing data"),
        links=[all_gaps, *_workbook_links(form)] if has_gaps else [],
        deadline=Deadline.of(month, actor=form.actor, today=form.today),
        is_complete=not has_gaps,
        note=_(
            "An OOM billed yearly is due in the month of its reading and when its supply ends. "
            "An unmetered one needs no readings, and one under an individual contract no invoice. "
            "Estimates and void messages do not count."
        ),
    )


@report(gettext_lazy("OOM with missing data"), GapForm)
def gaps(form: GapForm) -> Report:
    actor, month, wanted = form.actor, form.cleaned_data["month"], form.cleaned_data["wanted"]
    supplies = incomplete(form.narrowed(supplies_due(actor, month)), wanted, actor=actor)

    def rows_of(batch: Sequence[Any]) -> Iterator[list[object]]:
        for gap, complaint in with_complaints(list(gaps_of(batch, actor=actor, month=month)), actor=actor):
            point = gap.supply.point
            yield [
                Cell(point.eic, point.get_absolute_url()),
                point.name,
                *([point.operator.name] if actor.side is not Side.OPERATOR else []),
                *([gap.supply.supplier.name] if actor.side is not Side.SUPPLIER else []),
                point.get_billing_cycle_display(),
                gap.period.start_date,
                gap.period.last_date,
                str(gap.wanted.label),
                _complaint_cell(gap, complaint, may_file=actor.can(Right.COMPLAIN_OF_MESSAGES)),
            ]

    columns = [
        Column(_("OOM EIC"), "code"),
        Column(_("Name of the OOM")),
        *([Column(_("System operator"))] if actor.side is not Side.OPERATOR else []),
        *([Column(_("Supplier"))] if actor.side is not Side.SUPPLIER else []),
        Column(_("Billing cycle")),
        Column(_("Period from"), "unbroken"),
        Column(_("Period to"), "unbroken"),
        Column(_("What is missing")),
        Column(_("Complaint"), "unbroken"),
    ]
    return Report(
        listing=Listing(
            columns=columns, records=supplies, rows_of=rows_of, empty_text=_("Nothing is missing here.")
        ),
        links=_workbook_links(form),
        deadline=Deadline.of(month, actor=actor, today=form.today),
    )


def _complaint_cell(gap: Gap, complaint: Complaint | None, *, may_file: bool) -> Cell:
    if complaint:
        return Cell(complaint.number, complaint.get_absolute_url())
    if not may_file:
        return Cell(None)
    fields = {
        "point": gap.supply.point.eic,
        "first_day": gap.period.start_date.isoformat(),
        "last_day": gap.period.last_date.isoformat(),
        "wanted": gap.wanted.value,
    }
    return Cell(None, reverse("complaints:from_gap"), posts=fields, button=_("File a complaint"))


@requires(Right.SEND_BILLING_DATA)
@require_safe
def workbook(request: ActingRequest) -> HttpResponseBase:
    form = GapForm(request.GET, actor=request.actor, today=timezone.localdate())
    if not form.is_valid():
        return invalid_parameters(request, title=_("OOM with missing data"), form=form)
    return export_response(request, "gap-workbook", suffix="xlsx", page=reverse("reports:gaps"))
