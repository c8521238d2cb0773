"""A typed message laid out for people: what the preview and the detail page show."""

from typing import Any

from lxml import etree

import tsvd
from consumers.selectors import find_point
from messages_app import digests
from participants.actors import Actor
from participants.selectors import names_by_eic
from tsvd.document.parsing import parse


def sheet_context(message: tsvd.Message, *, actor: Actor) -> dict[str, Any]:
    """The context of ``messages_app/sheet.html``."""
    kind = tsvd.TRANSACTIONS[message.transaction]
    names = names_by_eic([message.sender, message.recipient])
    return {
        "content": message,
        "kind": kind,
        "content_template": f"messages_app/content/{kind.content}.html",
        "sender_name": names.get(message.sender),
        "recipient_name": names.get(message.recipient),
        "point": find_point(actor, eic=message.point),
        "energy_kwh": digests.energy_kwh(message),
    }


def indented(xml: bytes) -> str:
    """For reading on screen: senders' systems write XML on one line, and in any encoding."""
    return etree.tostring(parse(xml), encoding="unicode", pretty_print=True)
