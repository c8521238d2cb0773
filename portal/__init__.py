"""Settings, URLs, the Celery application, the `isfu` command, home pages and the demo market."""

from portal.celery import app as celery_app

__all__ = ["celery_app"]
