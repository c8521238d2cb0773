"""What is in force comes to the same figures in lists, exports, the case view and the volumes report."""

import random
from collections import Counter
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

import tsvd
from messages_app.models import Channel, Message
from tests.market import downloaded, html, point, send, sheet_rows, submit, table_rows, words
from tests.messages_app.cycle import bill, curve, in_sequence, readings, standings
from tests.tsvd.builders import a_line, an_invoice

pytestmark = pytest.mark.usefixtures("market")

ITEMS = ("CC911.0", "CC912.0", "CC913.0")


def items(code, number, kwh_by_item, original=None):
    """At one euro a kWh."""
    kind = tsvd.LineKind("DIF" if code in ("915", "975") else "NEW")
    lines = tuple(a_line(item, str(kwh), "KWH", "1", kind=kind) for item, kwh in kwh_by_item.items())
    references = (tsvd.Reference("IVO", original),) if original else ()
    return an_invoice(transaction=code, access_ref=number, references=references, lines=lines)


def number_in(text):
    return Decimal("".join(each for each in text.replace("−", "-") if each in "-.0123456789") or 0)


def exported(client, box="received", **search):
    headers, *rows = sheet_rows(downloaded(client.get(f"/messages/{box}/export.xlsx", search)))
    return [dict(zip(headers, row, strict=True)) for row in rows]


def figures_of(rows):
    """Of an export: the amount billed, the energy billed and the energy measured."""
    bills, measured = ([row for row in rows if row["Message type"][0] == digit] for digit in "98")
    return tuple(
        sum(Decimal(str(row[column] or 0)) for row in part)
        for part, column in (
            (bills, "Amount without VAT"),
            (bills, "Energy (kWh)"),
            (measured, "Energy (kWh)"),
        )
    )


def figures_of_the_case(client):
    rows = html(client.get(f"/points/{point(1)}/messages/")).xpath("//tfoot/tr")
    totals = {words(row[0]).partition(": ")[2]: [number_in(words(cell)) for cell in row[1:3]] for row in rows}
    billed_kwh, amount = totals["Billing data"]
    return amount, billed_kwh, totals["Meter readings"][0]


def a_random_month(chance):
    """Messages as a sender might issue them, and the figures by that sender's own books."""
    messages = [items("910", "F", {ITEMS[0]: 500}), readings("810", "O", 500)]
    # By number: the type, the invoice that it belongs to, and the kWh of its items.
    books = {"F": ("910", "F", {ITEMS[0]: 500})}
    invoices, read, measured = ["F"], "O", 500
    for number in (f"N{step}" for step in range(14)):
        action = chance.choice(["bill", "fix", "fix", "fix", "cancel", "cancel", "stray", "read", "unread"])
        some = {item: chance.randint(100, 999) for item in chance.sample(ITEMS, chance.randint(1, 3))}
        if action == "bill":
            invoices.append(number)
            books[number] = ("910", number, some)
            messages.append(items("910", number, some))
        elif action == "fix":
            differences = {item: kwh - 300 for item, kwh in some.items()}
            books[number] = ("915", chance.choice(invoices), differences)
            messages.append(items("915", number, differences, books[number][1]))
        elif action == "cancel" and books:
            code, _, lines = books.pop(target := chance.choice(list(books)))
            reversed_lines = {item: -kwh for item, kwh in lines.items()}
            messages.append(items({"910": "970", "915": "975"}[code], number, reversed_lines, target))
        elif action == "stray":
            messages.append(bill("970", number, -77, "BEFORE-THE-PORTAL"))
        elif action == "unread" and read:
            messages.append(readings("870", number, measured, read))
            read, measured = None, 0
        elif action == "read":
            measured = chance.randint(1, 999)
            messages.append(readings("860" if read else "810", number, measured, read))
            read = read or number
    billed = {invoice: Counter() for invoice in invoices}
    for _, invoice, lines in books.values():
        billed[invoice].update(lines)
    amount = sum(each.total() for each in billed.values())
    energy = sum(max(each.values(), key=abs, default=0) for each in billed.values())
    return in_sequence(*messages), (amount, energy, measured)


@pytest.mark.parametrize("seed", range(10))
def test_what_is_in_force_has_the_senders_own_figures_on_every_page(seed, pds, dod):
    chance = random.Random(seed)
    messages, expected = a_random_month(chance)
    chance.shuffle(messages)
    while messages:
        size = chance.randint(1, 4)
        send(*messages[:size], channel=Channel.XML)
        del messages[:size]
    for client, box in ((pds, "sent"), (dod, "received")):
        in_force = exported(client, box, standing="in_force")
        assert figures_of(in_force) == expected
        assert [row for row in exported(client, box) if row["Validity"] == "In force"] == in_force
        assert figures_of_the_case(client) == expected
        listed = table_rows(client.get(f"/messages/{box}/", {"standing": "in_force"}))
        assert sum(number_in(row[6]) for row in listed if "€" in row[6]) == expected[0]
        measured, billed = table_rows(client.get("/reports/volumes/"))
        assert (number_in(billed[5]), number_in(measured[4])) == (expected[0], expected[2])
        assert int(measured[3]) + int(billed[3]) == len(in_force) == len(listed)


def test_a_cancelled_invoice_is_not_subtracted_twice(dod):
    send(
        bill("910", "F", 100), bill("970", "S", -100, "F"), bill("910", "G", 90), bill("970", "T", -100, "F")
    )
    assert [(row["Document number"], row["Validity"]) for row in exported(dod)] == [
        ("T", "Void: cancels nothing"),
        ("G", "In force"),
        ("S", "Cancellation"),
        ("F", "Void: cancelled"),
    ]
    for validity, number in (("in_force", "G"), ("cancellation", "S"), ("repeated", "T")):
        assert [row["Document number"] for row in exported(dod, standing=validity)] == [number]
    behind_the_report = table_rows(dod.get("/reports/volumes/messages/"))
    assert [row[0] for row in behind_the_report if "In force" in row] == ["G"]


def test_an_invoice_cancelled_with_its_correction_leaves_no_energy_in_the_whole_export(dod):
    send(items("910", "F", {ITEMS[0]: 100}), items("915", "K", {ITEMS[1]: 130}, "F"))
    send(items("970", "S", {ITEMS[0]: -100}, "F"))
    send(items("975", "T", {ITEMS[1]: -130}, "K"))
    assert [row["Energy (kWh)"] for row in exported(dod)] == [-30, -100, 30, 100]


def test_a_cancellation_finds_the_correction_whose_lines_it_repeats_though_that_adds_no_energy():
    send(items("910", "F", {ITEMS[0]: 100}))
    send(items("975", "S", {ITEMS[1]: -100}, "K"))
    send(items("915", "K", {ITEMS[1]: 100}, "F"))
    send(bill("911", "E", 1))
    assert standings() == ["in_force", "in_force", "cancelled", "in_force"]


def test_a_correction_of_rates_that_have_no_common_item_is_compared_as_their_sum():
    send(readings("810", "O", 110), items("910", "F", {"HIGH": 70, "LOW": 30}))
    assert submit(items("915", "K", {"HIGH": 10}, "F"))[0].advice == []


def test_one_item_corrected_to_a_thousandth_draws_advice_though_the_energy_stays():
    send(items("910", "F", {ITEMS[0]: 22_000, ITEMS[1]: 22_000}))
    [verdict] = submit(items("915", "K", {ITEMS[0]: -21_978}, "F"))
    assert [advice.cause for advice in verdict.advice] == ["thousandfold"]


def test_figures_that_an_earlier_version_stored_are_worked_out_again(dod):
    send(items("910", "F", {ITEMS[0]: 100}), items("915", "K", {ITEMS[1]: 130}, "F"))
    send(curve("C"), readings("870", "S", 24, "C"))
    Message.unscoped.update(standing="in_force", stated_kwh=None)
    Message.unscoped.filter(access_ref="K").update(energy_kwh=130)
    migration = import_module("messages_app.migrations.0006_figures_in_force")
    for _ in range(2):
        migration.work_out_again(apps, None)
        found = exported(dod, standing="in_force")
        assert [(row["Document number"], row["Energy (kWh)"]) for row in found] == [("K", 30), ("F", 100)]
