"""Stores findings without running the check, and reads them from pages."""

import re
from decimal import Decimal

from participants.models import Participant
from tests.market import NOW, html, point, send, words
from tests.tsvd.builders import an_invoice
from verification.models import InvoiceFinding

PAGE = "/check/2026-01/"


def invoice(document, serial=1, **changes):
    """Supplier A has the odd serials and B the even ones."""
    recipient = "24X-DEMO-DOD-A-P" if serial % 2 else "24X-DEMO-DOD-B-M"
    return send(an_invoice(access_ref=document, point=point(serial), recipient=recipient, **changes))[0]


def finding(message, amount, kind="price", *, lines=(), **fields):
    fields.setdefault("invoice", message)
    fields.setdefault("month", message.period.last_date.replace(day=1))
    return InvoiceFinding.unscoped.create(
        supplier=Participant.objects.get(eic=message.recipient_eic),
        operator=message.sender,
        message=message,
        point_eic=message.point_eic,
        kind=kind,
        amount=Decimal(amount),
        at_stake=abs(Decimal(amount)),
        stored_proof=[{"en": f"Off by {amount}.", "sk": f"Rozdiel je {amount}."}],
        stored_lines=[line.to_json() for line in lines],
        found_at=NOW,
        **fields,
    )


def listed(response):
    """The ids of the page's findings, in their order."""
    return [
        int(each.get("id").removeprefix("finding-")) for each in html(response).find_class("invoice-finding")
    ]


def shown(response, finding):
    return html(response).get_element_by_id(f"finding-{finding.pk}")


def tiles(response):
    return [words(tile) for tile in html(response).find_class("figure-tile")]


def press(client, element, label, **typed):
    """Posts the form in `element` that has this button, as a browser would. A count may follow the label."""
    buttons = [each for each in element.iter("button") if label in words(each)]
    (button,) = [each for each in buttons if re.fullmatch(rf"{label} \(\d+\)", words(each))] or buttons
    form = next(button.iterancestors("form"))
    values = {button.get("name"): [button.get("value")]} if button.get("name") else {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value)
    return client.post(button.get("formaction") or form.get("action"), values | typed, follow=True)
