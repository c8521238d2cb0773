"""The Celery application; its options are the ``CELERY_`` settings."""

import sys

from celery import Celery
from celery.signals import setup_logging

from portal.logs.setup import apply_celery_options

# Celery puts the current folder first on the import path, where a stray file would replace a library.
_import_path = sys.path.copy()
app = Celery("isfu")
sys.path[:] = _import_path

app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
setup_logging.connect(apply_celery_options)
