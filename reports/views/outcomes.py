"""Complaints by kind, outcome and time to resolve."""

from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from complaints.models import Kind, State
from pages import charts
from reports.forms import SpanForm
from reports.listings import Cell, Column, Listing, numbers
from reports.selectors.outcomes import OUTCOMES, by_kind
from reports.views.pages import Report, report

_SECONDS_A_DAY = 86_400


def _days(time: timedelta | None) -> Decimal | None:
    if time is None:
        return None
    return (Decimal(round(time.total_seconds())) / _SECONDS_A_DAY).quantize(Decimal("0.1"), ROUND_HALF_UP)


@report(gettext_lazy("Outcomes of complaints"), SpanForm)
def complaints(form: SpanForm) -> Report:
    groups = by_kind(form.actor, form.span, today=form.today)
    labels = {
        name: str(State(stored).label) if stored else _("Not decided yet")
        for name, stored in OUTCOMES.items()
    }

    def queue(**criteria: str) -> str:
        days = {"first_day": str(form.span.start_date), "last_day": str(form.span.last_date)}
        return reverse("complaints:index", query={"show": "all", **days, **criteria})

    rows = [
        [
            str(Kind(group["kind"]).label),
            Cell(group["filed"], queue(kind=group["kind"])),
            *(Cell(group[name], queue(kind=group["kind"], outcome=name)) for name in OUTCOMES),
            Cell(group["overdue"], queue(kind=group["kind"], show="overdue")),
            Cell(group["late"], queue(kind=group["kind"], outcome="late")),
            _days(group["mean"]),
            _days(group["longest"]),
        ]
        for group in groups
    ]
    columns = [
        Column(_("Kind of complaint"), "party"),
        *numbers(_("Complaints"), *labels.values(), _("Undecided and overdue"), _("Decided late")),
        *(Column(header, "number", least_places=1) for header in (_("Mean (days)"), _("Longest (days)"))),
    ]
    return Report(
        listing=Listing(
            columns=columns, records=rows, empty_text=_("No complaint was filed in these months.")
        ),
        chart=charts.bars((label, sum(group[name] for group in groups)) for name, label in labels.items()),
        chart_title=_("Complaints by outcome"),
        note=_(
            "By the month of filing. The time runs from filing until the complaint is upheld or rejected."
        ),
    )
