"""Works out again, from the stored XML, the energy of corrections and which 890s an 870 has cancelled."""

import zlib
from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef, Q

import tsvd
from messages_app.cases import energy, links
from messages_app.cases.documents import Document

_RESULTS = ("standing", "energy_kwh", "stated_kwh")
_COLUMNS = (
    *("pk", "document_number", "transaction", "access_ref", "original_ref", "original_id", "recipient_eic"),
    *("point_eic", "created_at", "start_date", "end_date", "net_amount", "currency", "registers"),
    *("fingerprint", "is_legible", *_RESULTS),
)


def work_out_again(apps: Any, schema_editor: Any) -> None:
    messages = apps.get_model("messages_app", "Message")._base_manager
    bodies = apps.get_model("messages_app", "Body")._base_manager
    intervals = messages.filter(transaction="890", point_eic=OuterRef("point_eic"))
    affected = messages.filter(
        Q(transaction__in=("915", "919", "945")) | Q(Exists(intervals), transaction="870")
    )
    for sender, point in list(affected.values_list("sender", "point_eic").distinct()):
        settle_point(messages, bodies, sender, point)


def settle_point(messages: Any, bodies: Any, sender: int, point: str) -> None:
    stored = {row["pk"]: row for row in messages.filter(sender=sender, point_eic=point).values(*_COLUMNS)}
    documents = [Document(**row) for row in stored.values()]
    links.resolve(documents)
    needed = {each.pk: each for chain in energy.corrected_invoices(documents) for each in chain}
    contents = {needed[body.pk]: read_body(body) for body in bodies.filter(pk__in=needed)}
    if None not in contents.values():
        energy.settle(documents, contents)
    for document in documents:
        results = {name: getattr(document, name) for name in _RESULTS}
        if any(stored[document.pk][name] != value for name, value in results.items()):
            messages.filter(pk=document.pk).update(**results)


def read_body(body: Any) -> Any:
    """Return None for a damaged body. It must not stop an upgrade, and ``isfu verify`` reports it."""
    try:
        return tsvd.inspect_for_relay(zlib.decompress(body.compressed_xml)).message
    except zlib.error:
        return None


class Migration(migrations.Migration):
    dependencies = [("messages_app", "0005_stated_energy")]

    operations = [migrations.RunPython(work_out_again, migrations.RunPython.noop, elidable=True)]
