"""What the settlement's master data have in common."""

import re
from collections.abc import Collection
from typing import Any

from django.db import models
from django.db.models import Q

from participants.actors import Actor
from participants.roles import Right, Role
from participants.scoping import EVERY_ROW, Scoped
from renewables import validators as checks


def own_rows(actor: Actor, prefix: str = "") -> Q | None:
    """Return a filter for the rows under the actor's contracts, or None if it may see none.

    ``prefix`` is the path from the model to its contract.
    """
    if actor.can(Right.PUBLISH_STATEMENTS):
        return EVERY_ROW
    side = {Role.BUYER: "buyer", Role.PRODUCER: "producer"}.get(actor.role)
    return Q(**{prefix + side: actor.participant}) if side else None


def text_field(label: Any, length: int, *validators: Any, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(
        label, max_length=length, validators=validators or [checks.validate_one_line], **options
    )


class Tidied(Scoped):
    """A base model that normalises its codes: removes spaces and restores lost leading zeros."""

    CODES: tuple[str, ...] = ()
    WIDTHS: dict[str, int] = {}

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        for name in self.CODES:
            code = re.sub(r"\s|\.0$", "", getattr(self, name) or "").upper()
            setattr(self, name, code.zfill(self.WIDTHS.get(name, 0)) if code.isdigit() else code)
        super().clean_fields(exclude)
