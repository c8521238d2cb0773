"""Lists the addresses of the pages that clerks open, for the data that ``country`` generates."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple
from urllib.parse import urlencode

from django.utils import timezone

import tsvd
from benchmarks.country import SMALL_SUPPLIERS_CLERK as SMALL
from consumers.models import Assignment, ConsumerRecord
from gateway.models import Receipt
from messages_app.models import Body, Message
from portal.demo import parties

NOTHING = "XQ77123"


class Visit(NamedTuple):
    username: str
    title: str
    url: str
    # Whether its list must have rows, or must have none. None is for other pages, and for rare rows.
    finds: bool | None = True


def visits() -> list[Visit]:
    """They look for an invoice in the middle of the archive, which gets its XML here."""
    assigned = Assignment.unscoped.values("point__eic")
    invoices = Message.unscoped.filter(
        transaction="910", channel="soap", recipient_eic=parties.SUPPLIER_A, point_eic__in=assigned
    )
    message = invoices.filter(pk__gte=Message.unscoped.count() // 2).earliest("pk")
    _give_xml(message)
    assignment = Assignment.unscoped.get(point__eic=message.point_eic, end_date=None)
    record = ConsumerRecord.unscoped.get(consumer=assignment.consumer, participant=assignment.supplier)
    return [
        *(Visit(name, "home", "/", None) for name in ("pds", "dod", "dod-b", SMALL, "sz", "okte")),
        *_message_lists(message),
        Visit("pds", "message", message.get_absolute_url(), None),
        Visit("dod", "message", message.get_absolute_url(), None),
        Visit("pds", "cases of an OOM", f"/points/{message.point_eic}/messages/", None),
        *_registry(assignment, record),
        *_gateway(message),
        *_administration(message, record),
    ]


def at(path: str, **query: object) -> str:
    return f"{path}?{urlencode(query)}" if query else path


def _message_lists(message: Message) -> Iterator[Visit]:
    def box(username: str, title: str, finds: bool | None = True, **query: object) -> Visit:
        name = "sent" if username == "pds" else "received"
        return Visit(username, f"{name}{title and ', '}{title}", at(f"/messages/{name}/", **query), finds)

    for username in ("pds", "dod", SMALL):
        yield box(username, "")
        yield box(username, "no such number", False, document=NOTHING)
        yield box(username, "by period", sort="period")
    yield Visit("pds", "received, none", "/messages/received/", False)
    yield box("pds", "page 20", page=20)
    yield box("pds", "number", document=message.access_ref)
    yield box("dod", "part of a number", document=message.access_ref[-8:])
    yield box("pds", "message ID", document=message.document_number)
    yield box("pds", "EIC", point=message.point_eic)
    yield box("dod", "part of an EIC", point=message.point_eic[-7:])
    yield box("pds", "no such EIC", False, point=NOTHING)
    yield box("pds", "small partner", partner="maly dodavatel 1,")
    yield box("pds", "no such partner", False, partner=NOTHING)
    yield box("pds", "invoices", type="910")
    yield box("pds", "no such type", False, type="915")
    yield box("pds", "earlier month", first_day=message.start_date, last_day=message.period.last_date)
    yield box("pds", "no such month", False, first_day=timezone.localdate())
    yield box("pds", "held, none", False, state="held")
    yield box("pds", "cancelled", None, standing="cancelled")
    yield box("dod", "opened", None, state="opened")
    yield box("dod", "new", state="delivered")
    yield box("dod-b", "new", state="delivered")
    yield box("dod-b", "new with warnings", None, state="delivered", warnings="on")
    yield box("pds", "by number", sort="access_ref")
    yield box("dod", "by OOM", sort="-point_eic")
    yield box("pds", "by type", sort="-transaction")
    yield box("pds", "by partner", sort="partner")
    yield box("dod", "by partner", sort="partner")


def _registry(assignment: Assignment, record: ConsumerRecord) -> Iterator[Visit]:
    point, number = assignment.point, record.consumer.number
    for username in ("pds", "dod", SMALL, "sz", "okte"):
        yield Visit(username, "OOM list", "/points/")
    yield Visit("pds", "OOM list, page 20", at("/points/", page=20))
    yield Visit("dod", "OOM list, by ID", at("/points/", sort="-id"))
    yield Visit("pds", "OOM list, EIC", at("/points/", text=point.eic))
    yield Visit("dod", "OOM list, part of an EIC", at("/points/", text=point.eic[-7:]))
    yield Visit("sz", "OOM list, name", at("/points/", text=point.name.split()[1]))
    yield Visit("dod", "OOM list, no such name", at("/points/", text=NOTHING), False)
    yield Visit("dod", "OOM list, consumer's name", at("/points/", consumer=record.name))
    yield Visit("pds", "OOM list, consumer's number", at("/points/", consumer=number))
    yield Visit("dod", "OOM list, no category", at("/points/", categories="Nezadané"))
    yield Visit("dod", "OOM list, rare category", at("/points/", categories="social_facility"), None)
    yield Visit("dod", "OOM", point.get_absolute_url(), None)
    yield Visit("dod", "category counts", "/category-check/", None)
    yield Visit(SMALL, "category counts", "/category-check/", None)
    for title, typed in (("24Z", "24Z"), ("part of an EIC", point.eic[-7:]), ("nothing", NOTHING)):
        yield Visit("pds", f"OOM type-ahead, {title}", at("/points/suggest/", point=typed), None)
    yield Visit("dod", "consumers", "/consumers/")
    yield Visit("dod", "consumers, by name", at("/consumers/", sort="full_name"))
    yield Visit("dod", "consumers, name", at("/consumers/", text=record.name))
    yield Visit("okte", "consumers, number", at("/consumers/", text=number))
    yield Visit("dod", "consumers, no such name", at("/consumers/", text=NOTHING), False)
    yield Visit("dod", "consumer", record.get_absolute_url())
    for title, typed in (("empty", ""), ("two letters", record.name[:2]), ("name", record.name)):
        yield Visit("dod", f"consumer type-ahead, {title}", at("/consumers/suggest/", consumer=typed), None)


def _gateway(message: Message) -> Iterator[Visit]:
    receipt, tomorrow = Receipt.unscoped.latest("pk"), timezone.localdate() + timedelta(days=5)
    yield Visit("pds", "receipts", "/receipts/")
    yield Visit("okte", "receipts, refused", at("/receipts/", state="refused"), None)
    yield Visit("okte", "receipts, parked", at("/receipts/", answer="parked"), False)
    yield Visit("pds", "receipts, no such day", at("/receipts/", first_day=tomorrow), False)
    yield Visit("pds", "receipts, file name", at("/receipts/", title=message.point_eic))
    yield Visit("pds", "receipt", receipt.get_absolute_url(), None)
    yield Visit("okte", "queues", "/gateway/", None)
    yield Visit("dod-admin", "connection", "/connection/", None)
    yield Visit("okte", "audit log", "/audit/")
    day = timezone.localdate(message.accepted_at)
    yield Visit("pds-admin", "audit log, one day", at("/audit/", first_day=day, last_day=day))
    yield Visit("okte", "audit log, no such user", at("/audit/", user=NOTHING), False)
    yield Visit("okte", "audit log, message ID", at("/audit/", subject=message.document_number), None)


def _administration(message: Message, record: ConsumerRecord) -> Iterator[Visit]:
    for title, model, wanted in (
        ("messages", "messages_app/message", message.access_ref),
        ("OOM", "consumers/meteringpoint", message.point_eic),
        ("supplies", "consumers/supply", message.point_eic),
        ("assignments", "consumers/assignment", message.point_eic),
        ("consumers", "consumers/consumer", record.consumer.number),
    ):
        yield Visit("okte", f"admin, {title}", f"/admin/{model}/")
        yield Visit("okte", f"admin, {title}, search", at(f"/admin/{model}/", q=wanted))


def _give_xml(message: Message) -> None:
    line = tsvd.InvoiceLine(
        item="CC911.0",
        quantity=Decimal(2),
        unit="MWH",
        price=Decimal(10),
        amount=Decimal(20),
        vat_rate=Decimal(23),
        period=message.period,
    )
    invoice = tsvd.Invoice(
        transaction=message.transaction,
        access_ref=message.access_ref,
        reference=message.reference,
        created_at=message.created_at.replace(second=0, microsecond=0),
        sender=message.sender.eic,
        recipient=message.recipient_eic,
        point=message.point_eic,
        period=message.period,
        lines=(line,) * 10,
        totals=tsvd.totals_of((line,) * 10),
    )
    body = Body.holding(tsvd.write(invoice))
    body.message = message
    body.save()
