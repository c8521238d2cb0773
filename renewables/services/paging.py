"""Answers a request for statements with one page of them."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Max, QuerySet

import tsvd
from participants import audit
from participants.actors import Actor
from participants.roles import Role
from renewables.flows import Flow
from renewables.models import Contract, Statement, Walk
from tsvd import Cause, Place
from tsvd.causes import UNKNOWN_ELEMENT
from tsvd.eic import OKTE

_WALK_LASTS = timedelta(days=1)

NOT_A_REQUEST = Cause(
    "not-a-request-for-statements",
    "100",
    en="This method takes a UTILMD 702 with the flow {flow} in IDE/AGR.",
    sk="Táto metóda prijíma správu UTILMD 702 s príznakom {flow} v IDE/AGR.",
)
WRONG_PARTIES = Cause(
    "request-wrong-parties",
    "100",
    en="The request must go from you ({actor}) to OKTE ({okte}).",
    sk="Žiadosť musí smerovať od vás ({actor}) do OKTE ({okte}).",
)
FOREIGN_BUYER = Cause(
    "request-foreign-buyer",
    "100",
    en="{buyer} is neither you nor a buyer with whom you have a contract.",
    sk="{buyer} nie ste vy ani výkupca, s ktorým máte zmluvu.",
)
NO_SUCH_PAGE = Cause(
    "request-no-such-page",
    "100",
    en="There is no page {page}. The answer has the pages 1 to {count}.",
    sk="Stránka {page} neexistuje. Odpoveď má stránky 1 až {count}.",
)


@transaction.atomic
def answer(xml: bytes, flow: Flow, *, actor: Actor, now: datetime) -> bytes:
    """Return the requested page as an INVOICOKTE. Raises ``InvalidInputError`` for a bad request."""
    request = _checked(xml, flow, actor=actor)
    walk = _walk(request, actor=actor, now=now)
    # Later statements have higher serials, so even a walk that has lapsed never meets one twice.
    found = _asked_for(request, flow, actor=actor).filter(pk__lte=walk.last_serial).order_by("pk")
    total = found.count()
    page_count = max(1, -(-total // walk.page_size))
    if not 1 <= request.page <= page_count:
        place = Place(path="/UTILMD/RFF/REFERENCENUMBER")
        raise tsvd.InvalidInputError(NO_SUCH_PAGE.error(place, page=request.page, count=page_count))
    rows = list(found[(request.page - 1) * walk.page_size : request.page * walk.page_size])
    audit.record(audit.Action.DOWNLOAD, actor, (row.access_ref for row in rows))
    numbers = {"number": request.page, "page_count": page_count, "total_count": total}
    return tsvd.write_page([row.xml for row in rows], report_number=f"Z{walk.pk:013}", **numbers)


def _checked(xml: bytes, flow: Flow, *, actor: Actor) -> tsvd.StatementRequest:
    inspection, own = tsvd.inspect(xml, schema_dir=settings.ISFU_SCHEMA_DIR), actor.participant.eic
    request, faults = inspection.message, list(inspection.findings)
    if isinstance(request, tsvd.StatementRequest) and request.flow == flow.code:
        if (request.sender, request.recipient) != (own, OKTE):
            faults.append(WRONG_PARTIES.error(Place(path="/UTILMD/NAD"), actor=own, okte=OKTE))
        if not _may_name(request.buyer, actor=actor):
            faults.append(FOREIGN_BUYER.error(Place(path="/UTILMD/IDE/NAD/PARTNER"), buyer=request.buyer))
        # An unknown element may be a misspelt page or buyer, and the answer would then be the wrong one.
        if not any(each.is_error or each.cause == UNKNOWN_ELEMENT.name for each in faults):
            return request
    elif not tsvd.has_errors(faults):
        faults.append(NOT_A_REQUEST.error(Place(path="/UTILMD/IDE/AGR"), flow=flow.code))
    raise tsvd.InvalidInputError(*(replace(each, severity=tsvd.Severity.ERROR) for each in faults))


def _may_name(buyer: str | None, *, actor: Actor) -> bool:
    if buyer is None:
        return True
    if actor.role is Role.BUYER:
        return buyer == actor.participant.eic
    return buyer == OKTE or Contract.visible_to(actor).filter(buyer__eic=buyer).exists()


def _asked_for(request: tsvd.StatementRequest, flow: Flow, *, actor: Actor) -> QuerySet[Statement]:
    period = request.period
    found = Statement.visible_to(actor).filter(
        transaction__in=flow.types, start_date__lt=period.end_date, end_date__gt=period.start_date
    )
    if request.buyer == OKTE:
        return found.filter(contract__buyer=None)
    return found.filter(contract__buyer__eic=request.buyer) if request.buyer else found


def _walk(request: tsvd.StatementRequest, *, actor: Actor, now: datetime) -> Walk:
    """Return the ``Walk`` that the request belongs to.

    Page 1 starts one. A later page joins the walk with its own ``ACCESSREF``, or else the account's latest.
    """
    period = request.period
    question = f"{request.flow} {period.start_date} {period.end_date} {request.buyer or ''}"
    Walk.unscoped.filter(user=actor.user, started_at__lt=now - _WALK_LASTS).delete()
    asker = {"user": actor.user, "participant": actor.participant, "question": question}
    begun = Walk.unscoped.filter(**asker).order_by("pk")
    if request.page > 1 and (walk := begun.filter(access_ref=request.access_ref).last() or begun.last()):
        return walk
    return Walk.unscoped.create(
        **asker,
        access_ref=request.access_ref,
        last_serial=Statement.unscoped.aggregate(last=Max("pk", default=0))["last"],
        page_size=settings.ISFU_STATEMENTS_PER_PAGE,
        started_at=now,
    )
