"""Messages unlike the portal's own, which the specifications allow all the same."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
import xmlschema

import tsvd
from tests.tsvd.builders import (
    JANUARY,
    POINT,
    a_change_request,
    a_consumer_request,
    a_reading,
    an_assignment,
    some_readings,
)
from tests.tsvd.documents import (
    HOLDER,
    INVOICE,
    READINGS,
    REQUEST,
    TAXED,
    doubled,
    element,
    moa,
    recounted,
    segment,
    swap,
    without,
    without_any,
)

TOWN = "Bratislava - mestská časť Staré Mesto"
UNCOUNTED = without_any(READINGS, "CNT")
ASSIGNMENT = tsvd.write(an_assignment()).decode()


def read(document, *warnings):
    """The message, provided that it draws just these warnings and fits the published schema."""
    data = recounted(document).encode()
    inspection = tsvd.inspect(data)
    assert [(each.severity, each.cause) for each in inspection.findings] == [("warning", w) for w in warnings]
    assert tsvd.inspect_for_relay(data) == inspection
    if "too-long" not in " ".join(warnings):
        schema = tsvd.xsd(tsvd.TRANSACTIONS[inspection.message.transaction].format)
        xmlschema.validate(BytesIO(data), xmlschema.XMLSchema(BytesIO(schema)))
    return inspection.message


def after(document, tag, holding, more):
    text = segment(document, tag, holding)
    return swap(document, text, text + more)


def without_units(document):
    return re.sub(r"<MEA>\s*<MEASURMENT_APPLICATION>AAZ.*?</MEA>", "", document, flags=re.S)


def test_a_register_may_have_a_consumption_but_no_states_and_no_meter():
    document = without(without(without(UNCOUNTED, "QTY", ">139<"), "QTY", ">140<"), "RFF")
    message = read(document)
    first = message.readings[0]
    assert (first.meter, first.opening, first.closing, first.consumption) == (None, None, None, 7230)
    assert read(tsvd.write(message).decode()) == message


def test_a_consumption_that_is_left_out_follows_from_the_states():
    assert read(without(UNCOUNTED, "QTY", "Z04")) == some_readings()


def test_a_register_with_one_state_needs_its_consumption():
    document = recounted(without(without(UNCOUNTED, "QTY", "Z04"), "QTY", ">139<"))
    assert [each.cause for each in tsvd.validate(document.encode())] == ["segment-missing"]


@pytest.mark.parametrize(
    ("register", "unit"),
    [
        *((code, "KWH") for code in ("CINNY_ODBER_VT", "VTCINELE01", "NTHMCIEL01", "LOSS", "1.8.1")),
        *((code, "K3") for code in ("ER_R1JAL_ODBER_VT", "J124HMI01", "JK24JAKE01", "5.8.0")),
        *((code, "KWT") for code in ("CINNY_VYKON_NAMER", "ER_MAXIM_ODBER_1T", "P+MAXVYK01")),
        *((code, "ZZ") for code in ("TG_FI", "LOSS_PER")),
    ],
)
def test_a_register_without_a_unit_has_the_one_that_its_code_implies(register, unit):
    document = without_any(tsvd.write(some_readings(readings=(a_reading(register),))).decode(), "CNT")
    [reading] = read(without_units(document), "unit-unknown" if unit == "ZZ" else "unit-implied").readings
    assert (reading.unit, reading.is_unit_implied, reading.consumption) == (unit, True, 7230)


def test_a_multiplier_needs_only_its_value():
    bare = element("MEA", MEASURMENT_VALUE="2")
    assert read(swap(READINGS, segment(READINGS, "MEA", ">SV<"), bare)) == some_readings()


def test_the_days_of_the_states_may_have_other_qualifiers():
    document = UNCOUNTED
    for qualifier in (167, 168, 158, 159, 158, 159):
        document = without(document, "DTM", f">{qualifier}<")
    assert read(document.replace(">367<", ">163<").replace(">368<", ">164<")).period == JANUARY


def test_readings_with_only_the_day_of_the_reading_are_filed_under_it():
    document = UNCOUNTED
    for qualifier in (167, 168, 158, 159, 158, 159, 367, 367, 368):
        document = without(document, "DTM", f">{qualifier}<")
    assert read(document, "only-a-reading-day").period == tsvd.Period(date(2026, 1, 31), date(2026, 2, 1))


@pytest.mark.parametrize(
    ("document", "payable"),
    [
        (without(INVOICE, "MOA", ">9<"), "27493.76"),
        (without(TAXED, "MOA", ">9<"), "175.50"),
        (swap(TAXED, segment(TAXED, "MOA", ">9<"), moa("113", "100") + moa("131", "4")), "79.50"),
        (without(TAXED, "MOA", ">124<"), "175.50"),
    ],
    ids=["no VAT", "VAT", "advances and surcharges", "a base without its tax"],
)
def test_a_total_that_is_left_out_is_worked_out(document, payable):
    assert read(document).totals.payable == Decimal(payable)


@pytest.mark.parametrize(("payable", "surcharges"), [("27498.76", 5), ("27493.76", 0)])
def test_surcharges_may_come_on_top_of_the_lines_or_be_among_them(payable, surcharges):
    message = read(swap(INVOICE, segment(INVOICE, "MOA", ">9<"), moa("131", "5") + moa("9", payable)))
    totals = message.totals
    assert (totals.net, totals.surcharges, totals.payable) == (
        Decimal("27493.76"),
        surcharges,
        Decimal(payable),
    )
    assert read(tsvd.write(message).decode()) == message


@pytest.mark.parametrize(
    ("tag", "holding", "most"),
    [("CUX", "", 5), ("PRI", "", 25), ("MOA", ">66<", 10), ("TAX", "", 5)],
)
def test_a_segment_of_an_invoice_may_repeat_as_often_as_its_group(tag, holding, most):
    text = segment(TAXED, tag, holding)
    assert read(swap(TAXED, text, text * most)) == read(TAXED)
    too_many = recounted(swap(TAXED, text, text * (most + 1)))
    assert [each.cause for each in tsvd.validate(too_many.encode())] == ["segment-repeated"]


def test_an_invoice_may_have_thirty_references_several_consumers_and_its_total_twice():
    references = "".join(element("RFF", REFERENCEQUALIFIER="MSC", REFERENCENUMBER=n) for n in range(30))
    consumers = "".join(element("NAD", ACTION="PS", PARTNER=n, CODELISTAGENCY="305") for n in "AB")
    document = after(
        after(doubled(INVOICE, "MOA", ">9<"), "DTM", ">168<", references), "NAD", ">MR<", consumers
    )
    message = read(document)
    assert (len(message.references), message.totals.payable) == (30, Decimal("27493.76"))


def test_of_repeats_that_differ_the_first_is_read_with_a_warning():
    other = swap(segment(INVOICE, "PRI"), "373.72", "400")
    assert read(after(INVOICE, "PRI", "", other), "repeat-differs").lines[0].price == Decimal("373.72")


def test_the_summary_may_give_one_vat_rate_in_parts():
    whole = segment(TAXED, "TAX", ">23.00<")
    parts = (
        swap(swap(whole, "100.00", base), "23.00", tax) for base, tax in [("60", "13.80"), ("40", "9.20")]
    )
    assert read(swap(TAXED, whole, "".join(parts))) == read(TAXED)
    twice = read(swap(TAXED, whole, whole * 2), "vat-base-differs")
    assert twice.totals.payable == Decimal("175.50")


def test_a_partys_address_never_refuses_an_invoice():
    address = f"<STREET1>Hlavná 1\nvchod B</STREET1><CITY>{TOWN}</CITY><ZIPCODE>811 08</ZIPCODE></NAD>"
    assert read(swap(INVOICE, "</NAD>", address), "value-too-long", "value-too-long") == read(INVOICE)


def test_a_consumers_town_and_postcode_have_no_length_of_ours():
    document = swap(swap(tsvd.write(a_consumer_request()).decode(), "Žilina", TOWN), "01001", "811 08")
    partner = read(document).partner
    assert (partner.city, partner.zip_code) == (TOWN, "811 08")


def test_a_note_keeps_its_line_breaks_and_tabs():
    assert read(swap(REQUEST, "o zmenu ", "o:\n\tzmenu ")).notes == ("Žiadame o:\n\tzmenu ističa.",)
    message = a_change_request(notes=("Prvý riadok\r\nDruhý riadok",))
    assert tsvd.read(tsvd.write(message)) == message


def test_a_characteristic_may_repeat():
    assert [each.value for each in read(doubled(REQUEST, "CCI")).characteristics] == ["25", "25"]


def test_a_documents_name_may_have_a_space():
    assert read(swap(REQUEST, "-1.pdf", "-a b.pdf")).documents == (f"{POINT}-20260203-a b.pdf",)


def test_a_020_may_name_several_holders():
    message = read(after(HOLDER, "NAD", ">IZ<", swap(segment(HOLDER, "NAD", ">IZ<"), "0012345678", "77")))
    assert (message.new_holder, message.co_holders) == ("0012345678", ("77",))
    assert tsvd.read(tsvd.write(message)) == message


def test_a_020_may_leave_empty_what_only_a_021_fills_in():
    blanks = element("DTM", DATUMQUALIFIER="92") + "<PRC/>"
    document = re.sub(r"<NUMSEG>\d+", "<NUMSEG>12", swap(HOLDER, segment(HOLDER, "DTM", ">92<"), blanks))
    day_of_creation = tsvd.Period(date(2026, 2, 3), date(2026, 2, 4))
    expected = replace(tsvd.read(HOLDER.encode()), period=day_of_creation)
    assert tsvd.inspect(document.encode()) == tsvd.Inspection(expected, ())
    in_a_021 = swap(REQUEST, segment(REQUEST, "PRC"), "<PRC/>")
    assert {each.cause for each in tsvd.validate(in_a_021.encode())} == {"field-missing"}


def test_a_751_with_md_alone_is_another_kind_of_consumer():
    assert read(without(ASSIGNMENT, "CCI", "884")).category is tsvd.ConsumerCategory.OTHER


def test_a_751_that_gives_two_categories_is_refused():
    document = after(ASSIGNMENT, "CCI", "884", swap(segment(ASSIGNMENT, "CCI", "884"), ">2<", ">1<"))
    assert [each.cause for each in tsvd.validate(recounted(document).encode())] == ["category-unclear"]
