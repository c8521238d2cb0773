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
    """For a model that leads to a contract by ``prefix``."""
    if actor.can(Right.PUBLISH_STATEMENTS):
        return EVERY_ROW
    side = {Role.BUYER: "buyer", Role.PRODUCER: "producer"}.get(actor.role)
    return Q(**{prefix + side: actor.participant}) if side else None


def text_field(label: Any, length: int, *validators: Any, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(
        label, max_length=length, validators=validators or [checks.validate_one_line], **options
    )


class Tidied(Scoped):
    """Takes codes as people and spreadsheets leave them: spaced, or without their leading zeros."""

    CODES: tuple[str, ...] = ()
    WIDTHS: dict[str, int] = {}

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        for name in self.CODES:
            code = re.sub(r"\s|\.0$", "", getattr(self, name) or "").upper()
            setattr(self, name, code.zfill(self.WIDTHS.get(name, 0)) if code.isdigit() else code)
        super().clean_fields(exclude)
