from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from lxml import etree

import tsvd
from tests.tsvd.builders import a_line, a_reading, an_invoice, some_readings
from tests.tsvd.documents import TAXED
from tsvd import Period, Reference, Totals, VatTotal

LINE, READING = "/INVOIC/LIN[2]", "/MSCONS/NAD[3]/LOC/LIN"
AMOUNT = "MOA/MONETARY_AMOUNT_VALUE"
ZERO = Totals(net=Decimal(0), payable=Decimal(0))
NO_VAT = VatTotal(rate=Decimal(23), base=Decimal(0), tax=Decimal(0))


def texts(message, path):
    return etree.fromstring(tsvd.write(message)).xpath(f"{path}/text()")


def second_line(**changes):
    return an_invoice(lines=(a_line(), replace(a_line(), **changes)), totals=ZERO)


def one_reading(**changes):
    return some_readings(readings=(replace(a_reading(), **changes),))


def test_the_guides_invoice_8_1_comes_to_27493_76():
    amounts = ["8244.26", "2822.58", "1941.28", "6463.58", "7615.96", "406.10"]

    assert texts(an_invoice(), f"LIN/{AMOUNT}") == amounts
    assert texts(an_invoice(), AMOUNT) == ["27493.76", "27493.76"]


def test_the_guides_invoice_8_4_comes_to_18358_70():
    charges = [("11.105", price) for price in ("323.40", "111.66", "127.00", "322.87")]
    charges += [("0.000", "1500000.00"), ("0.055", "154900.99"), ("0.020", "600.00")]
    invoice = an_invoice(lines=tuple(a_line(quantity=quantity, price=price) for quantity, price in charges))
    amounts = ["3591.36", "1239.98", "1410.34", "3585.47", "0.00", "8519.55", "12.00"]

    assert texts(invoice, f"LIN/{AMOUNT}") == amounts
    assert tsvd.read(tsvd.write(invoice)).totals.payable == Decimal("18358.70")


def test_the_guides_readings_8_4_stand_at_its_xpaths_with_a_control_total_for_each_unit():
    reactive = [("14883", "15885"), ("3374", "3809"), ("404", "411"), ("95", "98")]
    readings = some_readings().readings + tuple(a_reading("R1JAL", *pair, unit="K3") for pair in reactive)
    message = some_readings(readings=readings)
    lines = "/MSCONS/NAD/LOC[RFF/REFERENCEQUALIFIER='MG']/LIN"

    consumptions = texts(message, f"{lines}/QTY[QUANTITY_QUALIFIER='Z04']/QUANTITY")

    assert consumptions == ["7230", "3246", "2004", "870", "14", "6"]
    assert texts(message, f"{lines}/CCI[CHARACTERISTIC_ID='Z01']/MEA/MEASURMENT_VALUE") == ["2"] * 6
    assert texts(message, "CNT/CONTROL_VALUE") == ["108082", "41853"]


def test_each_vat_rate_gets_its_base_and_tax():
    root = etree.fromstring(TAXED.encode())

    assert root.xpath(f"{AMOUNT}/text()") == ["150.00", "175.50"]
    assert root.xpath("TAX[DUTY_TAX_FEE=23]/MOA/*/text()") == ["125", "100.00", "124", "23.00"]
    assert root.xpath("TAX[DUTY_TAX_FEE=5]/MOA/*/text()") == ["125", "50.00", "124", "2.50"]


def test_a_line_without_a_price_is_technical():
    assert texts(an_invoice(lines=(a_line(), a_line(price=None))), "LIN/CONFIGURATION") == ["PRL", "TEI"]


def test_the_time_is_written_on_the_markets_clock_to_the_minute():
    invoice = an_invoice(created_at=datetime(2026, 7, 31, 22, 30, 59, tzinfo=UTC))

    assert texts(invoice, "DTM[1]/DATUM") == ["202608010030"]


def test_a_time_without_a_zone_is_a_mistake_of_the_caller():
    with pytest.raises(ValueError, match="time zone"):
        tsvd.write(an_invoice(created_at=datetime.fromisoformat("2026-02-03T09:15")))


@pytest.mark.parametrize(
    ("number", "text"),
    [("22.060", "22.06"), ("1E+3", "1000"), ("100", "100"), ("1E-7", "0.0000001"), ("-0.00", "0")],
)
def test_a_number_is_spelled_without_exponent_or_trailing_zeros(number, text):
    assert tsvd.format_number(Decimal(number)) == text


def test_only_a_finite_number_has_a_spelling():
    with pytest.raises(ValueError, match="finite"):
        tsvd.format_number(Decimal("Infinity"))


REFUSALS = [
    ("value-too-long", "/INVOIC/UNH/REFERENCENUMBER", an_invoice(reference="R" * 15)),
    ("value-too-long", f"{LINE}/ITEM_NUMBER", second_line(item="I" * 36)),
    ("value-too-long", f"{LINE}/QTY/QUANTITY", second_line(quantity=Decimal(1) / 3)),
    ("value-too-long", f"{LINE}/PRI/PRICE", second_line(price=Decimal("1E+999999999"))),
    ("control-character", "/INVOIC/UNH/ACCESSREF", an_invoice(access_ref="F\x001")),
    ("control-character", f"{LINE}/PIA/ITEM_NUMBER", second_line(sub_item="\ud800")),
    ("surrounding-space", "/INVOIC/UNH/ACCESSREF", an_invoice(access_ref="F1 ")),
    ("field-missing", "/INVOIC/UNH/ACCESSREF", an_invoice(access_ref="")),
    ("field-missing", f"{LINE}/QTY/MEASURE_UNIT_QUALIFIER", second_line(unit=None)),
    ("field-missing", f"{LINE}/{AMOUNT}", second_line(amount=None)),
    ("eic-check-character", "/INVOIC/LIN[1]/LOC/PLACE_ID", an_invoice(point="24ZDM0000000001K")),
    ("eic-malformed", "/INVOIC/NAD[1]/PARTNER", an_invoice(sender="<PDS>")),
    ("code-not-allowed", f"{LINE}/QTY/MEASURE_UNIT_QUALIFIER", second_line(unit="kWh")),
    ("code-not-allowed", f"{READING}/MEA/MEASURMENT_UNIT_QUALIFIER", one_reading(unit="kWh")),
    ("too-many-decimals", f"{LINE}/{AMOUNT}", second_line(amount=Decimal("1.005"))),
    ("number-malformed", f"{READING}/CCI", one_reading(multiplier=Decimal("NaN"))),
    ("segment-missing", "/INVOIC", an_invoice(lines=())),
    ("segment-missing", "/MSCONS/NAD[3]/LOC", some_readings(readings=())),
    ("segment-repeated", "/INVOIC", an_invoice(references=(Reference("MSC", "1"),) * 31)),
    ("vat-rate-repeated", "/INVOIC", an_invoice(totals=replace(ZERO, vat=(NO_VAT, NO_VAT)))),
    ("unknown-transaction", "/INVOIC/BGM/NAME", an_invoice(transaction="999")),
    ("wrong-format-for-transaction", "/MSCONS/BGM/NAME", some_readings(transaction="910")),
    ("year-out-of-range", f"{LINE}/DTM[1]/DATUM", second_line(period=Period(date.min, date(2026, 1, 1)))),
]


@pytest.mark.parametrize(("cause", "path", "message"), REFUSALS, ids=[row[0] for row in REFUSALS])
def test_a_message_that_cannot_be_valid_is_refused_with_one_finding(cause, path, message):
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.write(message)

    assert [(finding.cause, finding.place.path) for finding in refusal.value.findings] == [(cause, path)]


def test_all_faults_of_a_message_are_reported_together():
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.write(an_invoice(recipient="?", lines=(a_line(unit="x"), a_line(unit="x"))))

    assert [finding.cause for finding in refusal.value.findings] == ["eic-malformed"] + [
        "code-not-allowed"
    ] * 2


def test_lines_that_differ_in_one_value_each_keep_their_own_however_often_they_are_written():
    changes = [
        {},
        {"item": "CC912.0"},
        {"sub_item": "D200"},
        {"unit": "KWH"},
        {"price": Decimal("373.721")},
        {"vat_rate": Decimal(19)},
        {"period": Period.month_of(date(2026, 3, 1))},
        {"kind": tsvd.LineKind.ORIGINAL},
        {"marked_technical": True},
        {"quantity": Decimal("-1E+3"), "amount": Decimal("-0.5")},
    ]
    for change in changes * 2:
        invoice = second_line(**change)
        assert tsvd.read(tsvd.write(invoice)).lines == invoice.lines


@pytest.mark.parametrize("name", ["quantity", "price", "amount", "vat_rate"])
@pytest.mark.parametrize("value", ["NaN", "sNaN", "1E+30"])
def test_a_bad_number_is_refused_also_in_a_line_like_one_that_was_written_before(name, value):
    tsvd.write(second_line())
    with pytest.raises(tsvd.InvalidInputError) as raised:
        tsvd.write(second_line(**{name: Decimal(value)}))
    assert [finding.place.path.startswith(LINE) for finding in raised.value.findings] == [True]
