"""Lists of metering points and consumers."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from consumers.models import CATEGORY_NAMES, Assignment, ConsumerRecord
from pages import formats
from pages.tables import SelectionColumn, Table, badge, styled


class PointTable(Table):
    selected = SelectionColumn()
    id = tables.Column("ID", attrs=styled("number"))
    eic = tables.Column(_("OOM"), linkify=True)
    meaning = tables.Column(_("Meaning and kind"), empty_values=(), orderable=False)
    metering_type = tables.Column(_("Metering"), orderable=False)
    system = tables.Column(
        _("System and operator"), empty_values=(), orderable=False, attrs=styled("text-nowrap")
    )
    supplier_name = tables.Column(
        _("Supplier and balance group"), orderable=False, attrs=styled("text-nowrap")
    )
    category = tables.Column(_("Consumer"), empty_values=(), orderable=False)

    class Meta(Table.Meta):
        empty_text = _(
            "No metering points. Change the search or the date; an operator or OKTE loads new ones."
        )

    def render_eic(self, record: Any) -> str:
        return format_html('<span class="code">{}</span>{}', record.eic, _aside(record.name))

    def render_meaning(self, record: Any) -> str:
        return format_html("{}{}", record.meaning, _aside(record.kind))

    def render_system(self, record: Any) -> str:
        return format_html("{}{}", record.system, _aside(record.operator.name))

    def render_supplier_name(self, record: Any) -> str:
        return format_html("{}{}", record.supplier_name, _aside(record.group_eic))

    def render_category(self, record: Any) -> str:
        if not record.is_known:
            return _aside(str(_("Not yours on this date")))
        name = formats.text(CATEGORY_NAMES[record.category])
        consumer = _aside(record.consumer_name)
        return format_html("{}{}", name if record.category else badge(name, "secondary"), consumer)


class ConsumerTable(Table):
    eic = tables.Column(
        "EIC",
        accessor="consumer__eic",
        linkify=lambda record: record.get_absolute_url(),
        attrs=styled("code"),
    )
    number = tables.Column(_("Identification number"), accessor="consumer__number", attrs=styled("code"))
    full_name = tables.Column(_("Name"), order_by=("search_name", "pk"))
    city = tables.Column(_("Town"), orderable=False)
    participant = tables.Column(_("Entered by"), accessor="participant__name", orderable=False)
    changed_at = tables.Column(_("Changed"), orderable=False)

    class Meta(Table.Meta):
        empty_text = _("No consumers. Change the search, generate an EIC, or create them from a file.")

    def render_changed_at(self, record: ConsumerRecord) -> str:
        return formats.moment(record.changed_at)


class AssignmentTable(Table):
    """The past, present and future assignments of one consumer."""

    point = tables.Column(_("OOM"), linkify=True)
    start_date = tables.Column(_("Period"), attrs=styled("text-nowrap"))
    category = tables.Column(_("Category of consumer"), empty_values=())

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("The consumer is not assigned to any OOM.")

    def render_point(self, record: Assignment) -> str:
        return format_html('<span class="code">{}</span>{}', record.point.eic, _aside(record.point.name))

    def render_start_date(self, record: Assignment) -> str:
        return (
            f"{formats.day(record.start_date)} – {formats.day(record.last_date) if record.last_date else '…'}"
        )

    def render_category(self, record: Assignment) -> str:
        return formats.text(record.category_name)


def _aside(text: str) -> str:
    return format_html('<span class="aside">{}</span>', text)
