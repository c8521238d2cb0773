"""Marks the suppliers' messages, and indexes those that were relayed as illegible but can now be read."""

from importlib import import_module
from typing import Any

from django.db import migrations

from messages_app.cases.documents import Document
from messages_app.models import Message

_figures = import_module("messages_app.migrations.0006_figures_in_force")

# Not the fingerprint: once stored, it never changes.
_CONTENT = ("start_date", "end_date", "net_amount", "currency", "energy_kwh", "registers", "is_legible")


def mark_suppliers_messages(apps: Any, schema_editor: Any) -> None:
    messages = apps.get_model("messages_app", "Message")._base_manager
    messages.filter(transaction__in=("020", "021")).update(sender_side="supplier")


def index_what_is_now_legible(apps: Any, schema_editor: Any) -> None:
    messages = apps.get_model("messages_app", "Message")._base_manager
    bodies = apps.get_model("messages_app", "Body")._base_manager
    changed = set()
    for pk, sender, point in list(messages.filter(is_legible=False).values_list("pk", "sender", "point_eic")):
        content = _figures.read_body(bodies.get(pk=pk))
        document = content and Document.of_message(content)
        if (
            document
            and document.is_legible
            and Message.can_hold(net_amount=document.net_amount, energy_kwh=document.energy_kwh)
        ):
            messages.filter(pk=pk).update(**{name: getattr(document, name) for name in _CONTENT})
            changed.add((sender, point))
    for sender, point in changed:
        _figures.settle_point(messages, bodies, sender, point)


class Migration(migrations.Migration):
    dependencies = [("messages_app", "0007_sender_side")]

    operations = [
        migrations.RunPython(mark_suppliers_messages, migrations.RunPython.noop, elidable=True),
        migrations.RunPython(index_what_is_now_legible, migrations.RunPython.noop, elidable=True),
    ]
