"""Fills in and sends the entry forms as a browser without scripts would."""

from messages_app.models import Message
from tests.market import form_values, html, point, words

HEAD = {
    "transaction": "910",
    "point": point(1),
    "first_date": "1.1.2026",
    "last_date": "31.1.2026",
    "document": "F1",
}
LINE = {"item": "CC911.0", "quantity": "22,060", "unit": "MWh", "price": "373,72"}
READING = {"meter": "0450261", "register": "VT", "opening": "38370", "closing": "41985", "unit": "kWh"}


def typed(*lines, **head):
    names = {name for line in lines for name in line}
    return HEAD | head | {f"line-{name}": [line.get(name, "") for line in lines] for name in names}


def preview(client, fields, url="/messages/new/invoices/"):
    return client.post(url, {**fields, "action": "preview"}, follow=True)


def press_send(client, preview_page):
    forms = html(preview_page).xpath("//form[contains(@action, '/send/')]")
    assert forms, words(html(preview_page).find(".//main"))
    return client.post(forms[0].action, dict(forms[0].form_values()), follow=True)


def enter(client, fields, url="/messages/new/invoices/"):
    """Types, previews and sends. Gives the new message."""
    response = press_send(client, preview(client, fields, url))
    return Message.unscoped.get(pk=response.resolver_match.kwargs["pk"])


def marked_fields(response):
    return html(response).xpath("//form[@id='entry']//*[contains(@class, 'is-invalid')]/@name")


def correction_form(client, message):
    """The form's address, and its fields as the page fills them in."""
    url = f"/messages/{message.pk}/correct/"
    return url, form_values(client.get(url), "entry")


def correct(client, message, **first_line):
    url, fields = correction_form(client, message)
    for name, text in first_line.items():
        fields[f"line-{name}"][0] = text
    return enter(client, fields, url)


def cancellation_form(client, *messages):
    page = client.post("/messages/cancel/", {"selected": [message.pk for message in messages]})
    return form_values(page, "cancellation")


def cancel(client, *messages):
    """Gives the cancellations that were sent."""
    before = Message.unscoped.latest("pk").pk
    client.post("/messages/cancel/", cancellation_form(client, *messages))
    return list(Message.unscoped.filter(pk__gt=before).order_by("pk"))
