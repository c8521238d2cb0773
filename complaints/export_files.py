"""Exports a queue of complaints as a spreadsheet, without their threads."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import IO, Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from complaints import wording
from spreadsheets.exports.records import one_by_one
from spreadsheets.writer import FileFormat


def write_list(stream: IO[bytes], complaints: Iterable[Any], *, file_format: FileFormat, today: date) -> None:
    """Write a row for each of ``complaints``, which come from ``selectors.complaints``.

    Columns may be added at the end; the present ones keep their places.
    """
    columns: dict[str, Callable[[Any], object]] = {
        _("Number"): lambda row: row.number,
        _("Kind of complaint"): lambda row: row.get_kind_display(),
        pgettext("complaint", "Subject"): wording.subject,
        _("Variable symbol"): lambda row: row.variable_symbol,
        _("OOM EIC"): lambda row: row.point_eic,
        _("Period from"): lambda row: row.start_date,
        _("Period to"): lambda row: row.period and row.period.last_date,
        _("Complainant"): lambda row: row.complainant.name,
        _("Complainant's EIC"): lambda row: row.complainant.eic,
        _("Handled by"): lambda row: wording.name_of(row, row.handler),
        _("Claimed change"): lambda row: row.claimed_amount,
        _("Currency"): lambda row: row.message and row.message.currency,
        _("State"): lambda row: row.get_state_display(),
        _("Outcome"): lambda row: row.get_outcome_display(),
        _("Waiting for"): lambda row: wording.name_of(row, row.turn),
        _("Assignee"): lambda row: row.assignee,
        _("Filed on"): lambda row: row.filed_at,
        _("Decide by"): lambda row: row.due_date,
        _("Days overdue"): lambda row: (today - row.due_date).days if row.is_overdue(today) else None,
        _("Resolved on"): lambda row: row.resolved_at,
        _("Contact person"): lambda row: row.contact_name,
        _("Telephone"): lambda row: row.contact_phone,
        _("Address for the reply"): lambda row: row.reply_address,
        _("Description and reasons"): lambda row: row.description,
    }
    rows = ([cell(row) for cell in columns.values()] for row in one_by_one(complaints))
    file_format.write(stream, title=_("Complaints"), headers=list(columns), rows=rows)
