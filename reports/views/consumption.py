"""A supplier's reports of categories that the readings contradict, and of each consumer's yearly total."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from pages import formats
from participants.roles import Right
from reports.forms import ConsumerForm, YearForm
from reports.listings import Cell, Column, Listing, numbers
from reports.selectors import consumption
from reports.views.pages import Report, report

_NOTE = gettext_lazy(
    "Counted are the readings in force that were delivered to you and end in that year, "
    "at the OOM that you supply today. The limit of 30 000 kWh is on the consumer's total."
)


def _points_url(form: YearForm, consumer: str) -> str:
    return reverse("reports:categories", query=form.query(consumer=consumer))


@report(gettext_lazy("Consumption against the category"), ConsumerForm, Right.ASSIGN_CONSUMERS)
def categories(form: ConsumerForm) -> Report:
    def rows_of(batch: Sequence[Any]) -> Iterator[list[object]]:
        for each in batch:
            yield [
                Cell(each.point.eic, each.point.get_absolute_url()),
                each.point.name,
                formats.text(each.category_name),
                each.consumer_name,
                each.consumer and Cell(each.consumer.eic, _points_url(form, each.consumer.eic)),
                each.kwh,
                each.total_kwh,
            ]

    found = consumption.points(form.actor, year=form.cleaned_data["year"], today=form.today)
    if consumer := form.cleaned_data["consumer"]:
        found, empty_text, lead = (
            found.filter(consumer__eic=consumer),
            _("You supply no OOM of this consumer."),
            "",
        )
    else:
        found, empty_text = consumption.contradicted(found), _("The readings contradict no category.")
        lead = _(
            "These OOM are in the category up to 30 000 kWh, but the readings show more. "
            "Check their category."
        )
    columns = [
        Column(_("OOM EIC"), "code"),
        Column(_("Name of the OOM")),
        Column(_("Category of consumer")),
        Column(_("Consumer")),
        Column(_("EIC of the consumer"), "code"),
        *numbers(_("At this OOM (kWh)"), _("Consumer's total (kWh)")),
    ]
    return Report(
        listing=Listing(columns=columns, records=found, rows_of=rows_of, empty_text=empty_text),
        links=[
            Cell(_("Consumers' yearly totals"), reverse("reports:consumers", query=form.query(consumer=None)))
        ],
        lead=lead,
        note=str(_NOTE),
    )


@report(gettext_lazy("Consumers' yearly totals"), YearForm, Right.ASSIGN_CONSUMERS)
def consumers(form: YearForm) -> Report:
    def rows_of(batch: Sequence[Any]) -> Iterator[list[object]]:
        for row in batch:
            eic = row["consumer__eic"]
            points = Cell(row["points"], _points_url(form, eic))
            yield [
                row["name"],
                row["consumer__number"],
                eic,
                points,
                row["read"],
                row["small"],
                row["total_kwh"],
            ]

    columns = [
        Column(_("Consumer")),
        Column(_("Identification number"), "code"),
        Column(_("EIC of the consumer"), "code"),
        *numbers(
            _("OOM"), _("With readings"), _("In the category up to 30 000 kWh"), _("Consumer's total (kWh)")
        ),
    ]
    found = consumption.consumers(form.actor, year=form.cleaned_data["year"], today=form.today)
    empty_text = _("None of your OOM has a consumer. Assign them under Metering points.")
    return Report(
        listing=Listing(columns=columns, records=found, rows_of=rows_of, empty_text=empty_text),
        links=[
            Cell(_("Consumption against the category"), reverse("reports:categories", query=form.query()))
        ],
        note=str(_NOTE),
    )
