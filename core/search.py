"""Text search that ignores case and accents."""

import unicodedata
from typing import Any

from django.db import models


def searchable(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(
        "".join(char for char in letters if not unicodedata.combining(char) and char != "\0").split()
    )


class SearchField(models.TextField[str, str]):
    """The ``searchable`` form of another field, kept up by ``save`` and ``bulk_create``.

    SQLite folds only ASCII, and PostgreSQL needs an extension to drop accents.
    """

    def __init__(self, *args: Any, source: str, **options: Any) -> None:
        self.source = source
        super().__init__(*args, **{"editable": False, "blank": True, "default": "", **options})

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        return name, path, args, {**options, "source": self.source}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        value = searchable(getattr(model_instance, self.source))
        setattr(model_instance, self.attname, value)
        return value
