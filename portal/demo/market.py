"""Loads the demo market."""

from datetime import datetime

from django.contrib.auth.hashers import make_password
from django.core.management import CommandError
from django.db import transaction

from code_lists.services import use_list
from participants.models import Participant, User
from portal.demo import (
    amendments,
    billing,
    billing_details,
    complaints,
    history,
    parties,
    points,
    registry,
    renewables,
    reports,
    summaries,
    systems,
)
from verification import checking

LOGINS = tuple((user.username, user.description) for user in parties.USERS)


@transaction.atomic
def load(*, password: str, now: datetime) -> bool:
    """Load the demo market, or return False if it is already there.

    A database that holds a real market is refused.
    """
    if Participant.objects.filter(eic=parties.PDS).exists():
        return False
    if Participant.objects.exists() or User.objects.filter(username__in=dict(LOGINS)).exists():
        raise CommandError("This database holds data that are not the demo's. Give the demo an empty one.")
    parties.create(password=password)
    billing_details.create()
    demo_points = points.points(local_count=points.LOCAL_COUNT)
    points.create(demo_points)
    for eic in (parties.PDS, parties.MDS):
        use_list(operator=Participant.objects.get(eic=eic), name="SSE", is_own=eic == parties.PDS)
    registry.create(demo_points)
    history.create(demo_points, now=now)
    billing.create(now=now)
    amendments.create(demo_points, now=now)
    complaints.create(demo_points, now=now)
    summaries.create(now=now)
    systems.create(now=now)
    reports.create(demo_points[-1].eic, now=now)
    renewables.create(now=now)
    # The worker checks the other suppliers' invoices once it has started.
    checking.catch_up(parties.actor("dod").participant, now=now)
    return True


def set_password(password: str) -> None:
    User.objects.filter(username__in=dict(LOGINS)).update(password=make_password(password))
