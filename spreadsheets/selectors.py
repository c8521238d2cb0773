"""Queries on import jobs."""

from django.conf import settings
from django.db.models import QuerySet

from participants.actors import Actor
from spreadsheets.importers import importer_for
from spreadsheets.models import Job


def kinds_open_to(actor: Actor) -> list[str]:
    return [kind for kind in settings.ISFU_IMPORTERS if actor.can(importer_for(kind).right)]


def jobs(actor: Actor) -> QuerySet[Job]:
    own = Job.visible_to(actor).filter(kind__in=kinds_open_to(actor))
    return own.select_related("user").defer("details").order_by("-pk")
