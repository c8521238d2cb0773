"""The Celery application; its options are the ``CELERY_`` settings."""

import os
import sys

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

# Celery puts the current folder first on the import path, where a stray file would replace a library.
_import_path = sys.path.copy()
app = Celery("isfu")
sys.path[:] = _import_path

app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
