"""Exports messages as a spreadsheet, a row each, or as their XML files in a ZIP."""

from collections.abc import Iterable, Iterator
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet
from django.utils.translation import gettext as _

import tsvd
from messages_app import bodies
from messages_app.models import Message
from pages import formats
from spreadsheets.exports.records import one_by_one
from spreadsheets.writer import FileFormat


def write_list(stream: IO[bytes], messages: Iterable[Message], *, file_format: FileFormat) -> None:
    """Write messages from ``selectors`` as a spreadsheet.

    Later columns may be added; these keep their places.
    """
    headers = [
        _("Message type"),
        _("Document number"),
        _("OOM EIC"),
        _("Sender's EIC"),
        _("Sender"),
        _("Recipient's EIC"),
        _("Recipient"),
        _("Period from"),
        _("Period to"),
        _("Amount without VAT"),
        _("Currency"),
        _("Energy (kWh)"),
        _("State"),
        _("Accepted by OKTE"),
        _("Delivered to the inbox"),
        _("Opened by the recipient"),
        _("Channel"),
        _("Warnings"),
        _("Message ID"),
        _("Validity"),
        _("Original document"),
    ]
    file_format.write(stream, title=_("Messages"), headers=headers, rows=_rows(messages))


def write_quarter_hours(stream: IO[bytes], message: tsvd.Intervals, *, file_format: FileFormat) -> None:
    write_values(stream, value_rows(message), file_format=file_format)


def value_rows(message: tsvd.Intervals) -> Iterator[list[object]]:
    for series in message.series:
        unit = formats.unit(series.unit)
        for start_at, value in series.timed():
            yield [series.register, start_at, start_at.tzname(), value, unit]


def write_values(stream: IO[bytes], rows: Iterable[list[object]], *, file_format: FileFormat) -> None:
    headers = [_("Register"), _("Start"), _("Time zone"), _("Value"), _("Unit")]
    file_format.write(stream, title=_("Quarter-hours"), headers=headers, rows=rows)


def write_archive(stream: IO[bytes], messages: QuerySet[Message]) -> list[int]:
    """Write the messages' XML into a ZIP, oldest first and byte for byte as stored.

    Returns the ids packed, as more may arrive meanwhile.
    """
    return pack(stream, in_archive_order(messages))


def in_archive_order(messages: QuerySet[Message]) -> QuerySet[Message]:
    return messages.prefetch_related(bodies.prefetch()).order_by("pk")


def pack(stream: IO[bytes], messages: Iterable[Message]) -> list[int]:
    """Write the messages' XML into a ZIP in the order given, and return their ids."""
    packed = []
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for message in one_by_one(messages):
            name = message.file_name
            if name in archive.NameToInfo:  # Reference numbers are unique per sender only.
                name = f"{message.pk}/{name}"
            archive.writestr(name, message.body.xml)
            packed.append(message.pk)
    return packed


def _rows(messages: Iterable[Any]) -> Iterator[list[object]]:
    for message in one_by_one(messages):
        delivery = message.delivery
        yield [
            message.transaction,
            message.access_ref,
            message.point_eic,
            message.sender.eic,
            message.sender.name,
            message.recipient_eic,
            message.recipient_name,
            message.start_date,
            message.period.last_date,
            message.net_amount,
            message.currency,
            message.energy_kwh,
            delivery.get_state_display(),
            message.accepted_at,
            delivery.delivered_at,
            delivery.opened_at,
            message.get_channel_display(),
            message.warning_count,
            message.document_number,
            str(message.validity.label),
            message.original_ref,
        ]
