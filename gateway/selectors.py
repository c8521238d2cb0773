"""Queries for receipts, partners and the state of their queues."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from django.db.models import Count, Min, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gateway import keys
from gateway.models import Endpoint, Receipt
from gateway.services import aperaks, imap, receiving
from messages_app.models import Handover, Lane, Way
from messages_app.services import handovers
from messages_app.transports import RetryLaterError
from pages import formats
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Authority, Participant
from participants.models.credentials import EXPIRY_NOTICE
from participants.roles import Right
from tsvd import Side

# How long the home page tells of a refusal.
RECENT = timedelta(days=7)

# Fields of a ``QueueState``, by the partner's id.
_Figures = dict[int, dict[str, Any]]


def receipts(actor: Actor) -> QuerySet[Receipt]:
    rows = Receipt.visible_to(actor).select_related("participant", "user", "message")
    return rows.defer("payload", "aperak").order_by("-pk")


def recent_refusals(actor: Actor, *, now: datetime) -> QuerySet[Receipt]:
    since = timezone.make_aware(datetime.combine((now - RECENT).date(), time.min))
    return receipts(actor).filter(state=Receipt.State.REFUSED, received_at__gte=since)


def partners(actor: Actor) -> QuerySet[Participant]:
    everyone = Participant.objects.filter(SYSTEM_OPERATORS | Q(is_supplier=True))
    if actor.can(Right.OVERSEE_GATEWAY):
        return everyone
    return everyone.filter(pk=actor.participant.pk) if actor.can(Right.SEE_CONNECTION) else everyone.none()


def sides_shown(actor: Actor, partner: Participant) -> set[Side]:
    """Return the sides of the market on which the actor may see the partner.

    A participant on both sides sees in each role only that role's side.
    """
    is_operator = partner.is_distribution_operator or partner.is_transmission_operator
    sides = {
        side for side, is_on in ((Side.OPERATOR, is_operator), (Side.SUPPLIER, partner.is_supplier)) if is_on
    }
    return sides if actor.can(Right.OVERSEE_GATEWAY) else sides & {actor.side}


def endpoints(actor: Actor, partner: Participant) -> dict[str, Endpoint]:
    return {each.purpose: each for each in Endpoint.visible_to(actor).filter(participant=partner)}


def parked(actor: Actor) -> QuerySet[Handover]:
    return Handover.visible_to(actor).filter(is_parked=True).select_related("message").order_by("pk")


@dataclass(frozen=True, kw_only=True)
class QueueState:
    partner: Participant
    title: str
    # Names the queue in a form: ``messages``, ``receipts`` or ``answers``.
    kind: str
    depth: int = 0
    oldest_at: datetime | None = None
    first_id: int | None = None
    parked: int = 0
    lane: Lane | None = None
    lacks_endpoint: bool = False

    @property
    def trouble(self) -> Lane | None:
        return self.lane if self.lane and self.lane.failures else None


def stuck_count(actor: Actor) -> int:
    """Count the queues that fail or have something parked, without measuring them, as they may be long."""
    states = _states(actor, partners(actor), _parked_figures(actor))
    return sum(bool(state.trouble or state.parked) for state in states)


def queues(actor: Actor, shown: QuerySet[Participant]) -> list[QueueState]:
    """Return the state of the partners' queues, the stuck ones first.

    It takes six queries, however many partners there are.
    """
    own = Receipt.visible_to(actor)
    waiting_answer, parked_answer = Q(answer=Receipt.Answer.WAITING), Q(answer=Receipt.Answer.PARKED)
    figures = {
        "messages": _figures(
            Handover.visible_to(actor), "supplier", "queued_at", Q(is_parked=False), Q(is_parked=True)
        ),
        "receipts": _figures(own, "participant", "received_at", Q(state=Receipt.State.WAITING), Q(pk=None)),
        "answers": _figures(own, "participant", "processed_at", waiting_answer, parked_answer),
    }
    return _states(actor, shown, figures)


def _states(actor: Actor, shown: QuerySet[Participant], figures: dict[str, _Figures]) -> list[QueueState]:
    busy = Lane.visible_to(actor).filter(Q(failures__gt=0) | ~Q(lease_token=None))
    by_name = {lane.name: lane for lane in busy}
    answered = set(
        Endpoint.visible_to(actor)
        .filter(purpose=Endpoint.Purpose.STATUS)
        .values_list("participant", flat=True)
    )
    states: list[QueueState] = []
    for partner in shown.select_related("route"):
        sides, lanes = sides_shown(actor, partner), []
        way = Way(partner.route.way if hasattr(partner, "route") else Way.PORTAL)
        if Side.SUPPLIER in sides:
            lanes.append(
                ("messages", _("Messages: %(way)s") % {"way": way.label}, handovers.queue_of(partner))
            )
        # Few suppliers upload by SOAP, so theirs show only once they are in use.
        has_uploads = any(partner.pk in figures[kind] for kind in ("receipts", "answers"))
        if Side.OPERATOR in sides or partner.pk in answered or has_uploads:
            lanes.append(("receipts", _("Processing of what it sends"), receiving.queue_of(partner)))
            lanes.append(("answers", _("APERAK answers"), aperaks.queue_of(partner)))
        states += (
            QueueState(
                partner=partner,
                title=title,
                kind=kind,
                lane=by_name.get(queue.name),
                lacks_endpoint={"answers": partner.pk not in answered, "messages": way == Way.PORTAL}.get(
                    kind, False
                ),
                **figures[kind].get(partner.pk, {}),
            )
            for kind, title, queue in lanes
        )
    return sorted(states, key=lambda state: not (state.trouble or state.parked))


def _parked_figures(actor: Actor) -> dict[str, _Figures]:
    def counted(rows: QuerySet[Any], partner: str) -> _Figures:
        return {pk: {"parked": count} for pk, count in rows.values_list(partner).annotate(Count("pk"))}

    return {
        "messages": counted(Handover.visible_to(actor).filter(is_parked=True), "supplier"),
        "receipts": {},
        "answers": counted(Receipt.visible_to(actor).filter(answer=Receipt.Answer.PARKED), "participant"),
    }


def _figures(rows: QuerySet[Any], partner: str, since: str, is_waiting: Q, is_parked: Q) -> _Figures:
    totals = (
        rows.filter(is_waiting | is_parked)
        .values(partner)
        .annotate(
            depth=Count("pk", filter=is_waiting),
            oldest_at=Min(since, filter=is_waiting),
            first_id=Min("pk", filter=is_waiting),
            parked=Count("pk", filter=~is_waiting),
        )
    )
    return {row.pop(partner): row for row in totals}


def hub_warnings(*, now: datetime) -> list[str]:
    """Return warnings for OKTE about the hub's key, the fetching of mail and the trusted authorities.

    Left alone, these could stop the whole gateway.
    """
    warnings = []
    try:
        expires_at = keys.hub().expires_at
    except RetryLaterError as error:
        warnings.append(formats.text(error.text))
    else:
        if expires_at - EXPIRY_NOTICE <= now:
            warnings.append(
                _("The portal's own certificate is valid only until %(time)s.")
                % {"time": formats.moment(expires_at)}
            )
    if (lane := imap.QUEUE.trouble()) and lane.reason:
        warnings.append(_("Mail cannot be fetched. %(reason)s") % {"reason": formats.text(lane.reason)})
    for authority in Authority.objects.filter(is_trusted=True, expires_at__gt=now):
        values = {"name": authority.subject, "time": formats.moment(authority.expires_at)}
        if not authority.has_current_lists(now):
            warnings.append(_("The authority %(name)s has no current revocation list.") % values)
        if authority.expires_at - EXPIRY_NOTICE <= now:
            warnings.append(_("The authority %(name)s is valid only until %(time)s.") % values)
    return warnings
