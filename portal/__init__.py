"""Settings, URLs, the Celery application, the `isfu` command, home pages and the demo market."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from portal.celery import app as celery_app

__all__ = ["celery_app"]

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")


def __getattr__(name: str) -> object:
    """Import ``celery_app`` on first use. Celery is slow to import, and `isfu convert` does not need it."""
    if name != "celery_app":
        raise AttributeError(name)
    from portal.celery import app

    return app
