"""The base model and the text field of master data that people type or import."""

import re
from collections.abc import Collection
from typing import Any

from django.db import models

from participants.scoping import Scoped
from participants.validators import validate_one_line


def text_field(label: Any, length: int, *validators: Any, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=length, validators=validators or [validate_one_line], **options)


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
