"""Sends Celery tasks by name."""

from typing import Any

from celery import signature
from django.db import transaction


def send_on_commit(task_name: str, *arguments: object, **options: Any) -> None:
    """Send the task once the transaction commits. If the broker is down, a sweep sends it later."""
    task = signature(task_name, args=arguments)
    transaction.on_commit(lambda: task.apply_async(**options), robust=True)
