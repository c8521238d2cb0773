"""A finding closes by itself when the answer changes, and the same one opens again if the fault returns."""

from datetime import date

import pytest

from tests.billing.runs.billing_month import FEBRUARY, A, B, set_tariff, set_terms
from tests.market import send
from tests.verification.planting import (
    add_points,
    bill,
    cancellation,
    correction,
    energy,
    found,
    measured,
    reread,
    upload_prices,
    upload_supply,
    upload_terms,
)
from verification.models import InvoiceFinding

pytestmark = pytest.mark.usefixtures("market")


def settles_and_returns(finding, *, mend, undo):
    assert found() == [finding]
    row = InvoiceFinding.unscoped.get(settled_at=None)
    mend()
    assert found() == []
    row.refresh_from_db()
    assert row.settled_at is not None
    undo()
    assert found() == [finding]
    assert InvoiceFinding.unscoped.get(settled_at=None) == row


@pytest.fixture
def on_tariff(market):
    set_tariff()
    set_terms(1)


@pytest.mark.parametrize(
    ("wrong", "finding"),
    [
        ({"kwh": 200}, "F1 billed-not-measured 10.00"),
        ({"price": "1.00"}, "F1 price 90.00"),
    ],
)
def test_by_a_correction(on_tariff, wrong, finding):
    send(measured("R1"), original := bill("F1", **wrong))
    mended = correction("O1", original, original.lines[0], energy())
    settles_and_returns(finding, mend=lambda: send(mended), undo=lambda: send(cancellation("S1", mended)))


def test_a_correction_that_goes_half_the_way_leaves_the_rest():
    send(measured("R1"), original := bill("F1", 200))
    assert found() == ["F1 billed-not-measured 10.00"]
    send(correction("O1", original, energy(200), energy(130)))
    assert found() == ["F1 billed-not-measured 3.00"]
    send(correction("O2", original, energy(130), energy(100)))
    assert found() == []


@pytest.mark.parametrize("cancelled", ["F1", "F2"])
def test_by_cancelling_either_of_two_invoices(cancelled):
    send(bill("F1"), bill("F2"))
    assert found() == ["F2 billed-twice 13.10"]
    send(cancellation("S1", bill(cancelled)))
    assert found() == []
    send(bill("F3"))
    assert found() == ["F3 billed-twice 13.10"]


def test_by_cancelling_the_invoice_and_sending_it_anew():
    send(original := bill("F1", vat=20))
    assert found() == ["F1 vat-rate 0.00"]
    send(cancellation("S1", original), bill("F2"))
    assert found() == []


def test_by_corrected_readings():
    send(read := measured("R1"), bill("F1", 200))
    settles_and_returns(
        "F1 billed-not-measured 10.00",
        mend=lambda: send(reread("R2", read, 200)),
        undo=lambda: send(reread("R3", read, 100)),
    )


def test_by_cancelled_readings():
    send(read := measured("R1"), bill("F1", 200))
    settles_and_returns(
        "F1 billed-not-measured 10.00",
        mend=lambda: send(cancellation("S1", read)),
        undo=lambda: send(measured("R2")),
    )


def test_a_chain_by_correcting_the_month_before():
    send(january := measured("R1"), measured("R2", 200, FEBRUARY, opening=60), bill("F2", 200, FEBRUARY))
    settles_and_returns(
        "R2 broken-chain 4.00",
        mend=lambda: send(reread("R3", january, 60)),
        undo=lambda: send(reread("R4", january, 100)),
    )


def test_losses_by_a_previous_invoice_that_comes_late():
    send(measured("R2", 1000, FEBRUARY, opening=500), bill("F2", 1040, FEBRUARY))
    assert found() == ["F2 billed-not-measured 4.00"]
    send(measured("R1", 500), bill("F1", 520))
    assert found() == ["F1 billed-not-measured 2.00"]


def test_by_a_change_of_the_price_list(on_tariff):
    send(bill("F1", price="0.12"))
    settles_and_returns(
        "F1 price 2.00", mend=lambda: upload_prices("0.12"), undo=lambda: upload_prices("0.10")
    )


def test_by_a_change_of_the_terms(on_tariff):
    send(measured("R1", 1000), bill("F1", 1040))
    settles_and_returns(
        "F1 billed-not-measured 4.00", mend=lambda: upload_terms(1, losses=4), undo=lambda: upload_terms(1)
    )


def test_by_a_change_of_the_supply():
    send(bill("F1", 310))
    assert found() == []
    upload_supply(1, B, since := date(2026, 1, 22))
    settles_and_returns(
        "F1 not-supplied 11.00",
        mend=lambda: upload_supply(1, A, since),
        undo=lambda: upload_supply(1, B, since),
    )


def test_a_price_by_the_invoices_of_other_points():
    (*usual, last), _of_b = add_points(21)
    send(*(bill(f"J{each}", serial=each) for each in (1, *usual, last)))
    send(bill("F1", 100, FEBRUARY, price="0.30"), *(bill(f"F{n}", 100, FEBRUARY, serial=n) for n in usual))
    settles_and_returns(
        "F1 price 20.00",
        mend=lambda: send(cancellation("S1", bill(f"J{usual[0]}", serial=usual[0]))),
        undo=lambda: send(bill(f"F{last}", 100, FEBRUARY, serial=last)),
    )
