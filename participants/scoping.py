"""The base model that limits every query to the rows that an actor may see."""

from typing import TYPE_CHECKING, ClassVar, Self

from django.db import models
from django.db.models import Q, QuerySet

# Actors are made of this app's models, some of which are scoped.
if TYPE_CHECKING:
    from participants.actors import Actor

# An empty Q is false, and so would mean no rows.
EVERY_ROW = Q(pk__isnull=False)


class Scoped(models.Model):
    """A model without ``objects``: a query either names an actor or says that it is ``unscoped``.

    Only the modules in ``tests/participants/unscoped_modules.txt`` may use ``unscoped``.
    """

    unscoped: ClassVar["models.Manager[Self]"] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, actor: "Actor") -> Q | None:
        """Return the filter for the rows that ``actor`` may see. None, the default, means no rows."""
        return None

    @classmethod
    def visible_to(cls, actor: "Actor") -> QuerySet[Self]:
        condition = cls.scope(actor)
        return cls.unscoped.filter(condition) if condition else cls.unscoped.none()
