from dataclasses import replace
from datetime import date

import pytest

import tsvd
from code_lists.services import use_list
from portal.demo import parties
from tests.market import causes, html, send, submit, table_rows, text_of
from tests.messages_app.cycle import bill, curve, meters, readings
from tests.messages_app.forms import LINE, preview, typed
from tests.tsvd.builders import a_line, a_reading, an_invoice, some_readings

pytestmark = pytest.mark.usefixtures("market")

FEBRUARY = tsvd.Period.month_of(date(2026, 2, 1))
YEAR = tsvd.Period(date(2025, 1, 1), date(2026, 1, 1))
LAST_DAY = tsvd.Period(date(2026, 1, 31), date(2026, 3, 1))
F, O810 = bill("910", "F", 100), readings("810", "O", 100)
ZEROED = replace(
    bill("915", "K", -100, "F"),
    lines=tuple(
        a_line(quantity=q, unit="KWH", price="1", kind=tsvd.LineKind(k))
        for k, q in (("ORG", "-100"), ("NEW", "0"), ("DIF", "-100"))
    ),
)
PER_MWH = an_invoice(access_ref="F", lines=(a_line("CC911.0", "22.06", "MWH", "373.72"),))
PER_KWH = an_invoice(period=FEBRUARY, lines=(a_line("CC911.0", "22060", "KWH", "373.72", period=FEBRUARY),))
BY_TARIFF = an_invoice(lines=(a_line("CC916.0", "70", "KWH"), a_line("CC917.0", "0.03", "MWH")))


@pytest.mark.parametrize(
    ("earlier", "message", "expected"),
    [
        ([], curve("C", kilowatts=0), ["all-zeros"]),
        ([F], bill("915", "K", 0, "F"), ["all-zeros"]),
        ([F], ZEROED, ["all-zeros"]),
        ([O810], readings("860", "P", 0, "O"), ["all-zeros"]),
        ([F], bill("910", "G", 95_000, period=FEBRUARY), ["thousandfold"]),
        ([bill("910", "F", 95_000)], bill("910", "G", 100, period=FEBRUARY), ["thousandfold"]),
        ([F], bill("915", "K", 99_900, "F"), ["thousandfold"]),
        ([O810], readings("810", "P", 95_000, period=FEBRUARY, opening=100), ["thousandfold"]),
        ([bill("910", "F", 22_060)], bill("915", "K", -22_038, "F"), ["thousandfold"]),
        ([PER_MWH], PER_KWH, ["thousandfold-amount"]),
        ([meters("O", ("M", "VT", 9), ("M", "NT", 5))], meters("P", ("M", "VT", 8)), ["period-overlaps"]),
        ([curve("C", days=31)], curve("D", kilowatts=2), ["quarter-hours-overlap"]),
        ([curve("C", days=31)], curve("D", register="OTHER"), []),
        ([F], bill("910", "G", 900, period=FEBRUARY), []),
        ([bill("910", "Y", 50_000, period=YEAR)], F, []),
        (
            [bill("910", "F", 100_000), bill("915", "K", -99_900, "F")],
            bill("910", "G", 90, period=FEBRUARY),
            [],
        ),
        ([F], bill("910", "G", 90, period=LAST_DAY), ["period-overlaps"]),
        ([F], bill("910", "f", 100), ["period-overlaps"]),
        ([F, bill("970", "S", -100, "F")], bill("910", "G", 90), []),
        ([bill("911", "E", 100)], F, []),
        ([O810], readings("810", "P", 90, period=FEBRUARY, opening=101), ["opening-not-previous-closing"]),
        ([O810], readings("810", "P", 90, period=FEBRUARY, opening=100), []),
        ([O810, readings("860", "K", 101, "O")], readings("810", "P", 90, period=FEBRUARY, opening=101), []),
        ([O810], readings("810", "P", 101), ["replaces-earlier"]),
        ([O810], bill("910", "F", 110), ["billed-differs-from-readings"]),
        ([O810, F], bill("915", "K", 10, "F"), ["billed-differs-from-readings"]),
        ([O810, F, readings("860", "P", 110, "O")], bill("915", "K", 10, "F"), []),
        ([O810], F, []),
        ([O810], BY_TARIFF, []),
        (
            [],
            bill("910", "F", 1, period=tsvd.Period(date(2026, 1, 1), date(2062, 2, 1))),
            ["period-far-ahead"],
        ),
    ],
)
@pytest.mark.parametrize("in_one_batch", [False, True])
def test_a_known_mistake_draws_advice_and_is_sent_all_the_same(earlier, message, expected, in_one_batch):
    if not in_one_batch:
        send(*earlier)
    verdict = submit(*(earlier if in_one_batch else ()), message)[-1]
    assert ([advice.cause for advice in verdict.advice], verdict.outcome) == (expected, "accepted")


def test_advice_shows_in_the_preview_but_never_reaches_the_recipient(pds, dod):
    send(bill("910", "FOR-ANOTHER", 22_000, recipient=parties.SUPPLIER_B))
    assert "overlaps that of 910 FOR-ANOTHER" in text_of(preview(pds, typed(LINE)))
    [row] = send(an_invoice())
    assert (row.warning_count, "FOR-ANOTHER" in text_of(dod.get(row.get_absolute_url()))) == (0, False)


@pytest.mark.parametrize(
    ("registers", "expected"),
    [
        (["1.8.0", "1.8.1", "1.8.2", "2.8.0"], 20),
        (["1.8.0", "2.8.0"], 10),
        (["CINNY_ODBER", "CINNY_DODAV"], 10),
    ],
)
def test_consumption_leaves_out_feed_in_and_the_total_of_tariffs(registers, expected):
    [row] = send(some_readings(readings=tuple(a_reading(name, "0", "10", "1") for name in registers)))
    assert row.energy_kwh == expected


def test_with_a_code_list_items_are_offered_described_and_checked(pds):
    strange = an_invoice(lines=(a_line(), a_line("CC999.9")))
    assert causes(*submit(replace(strange, transaction="911"))) == []
    use_list(operator=parties.actor("pds").participant, name="SSE")
    assert "CC911.0" in html(pds.get("/messages/new/invoices/")).xpath("//*[@id='item-suggestions']/*/@value")
    [row] = send(strange)
    assert [(each.cause, each.place.path) for each in row.body.warnings] == [
        ("unknown-item", "/INVOIC/LIN[2]/ITEM_NUMBER")
    ]
    assert "distribution" in table_rows(pds.get(row.get_absolute_url()))[0][1].lower()
