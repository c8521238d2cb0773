"""Seeded properties of the serializer as a whole."""

from copy import deepcopy
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache

import pytest
import xmlschema
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

import tsvd
from tests.tsvd.builders import (
    POINT,
    RECIPIENT,
    a_change_request,
    a_consumer_request,
    a_line,
    a_new_holder,
    a_reading,
    an_assignment,
    an_invoice,
    some_intervals,
    some_readings,
)
from tests.tsvd.documents import CORRECTION, HOLDER, INTERVALS, READINGS, REQUEST, SUMMARY, TAXED, without
from tests.tsvd.statements import a_statement, a_statement_line

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))


def texts(longest):
    characters = st.characters(exclude_categories=("Cc", "Cs", "Cn", "Zl", "Zp")) | st.sampled_from("<&> ]")
    # The xmlschema library takes a text of no-break spaces alone for an empty one.
    return st.text(characters, min_size=1, max_size=longest).filter(
        lambda text: text.strip() and text == text.strip(" ")
    )


def some(items, least, most, **options):
    return st.lists(items, min_size=least, max_size=most, **options).map(tuple)


def numbers(limit, places):
    return st.decimals(-limit, limit, places=places)


units = st.sampled_from(list(tsvd.UNITS))
periods = st.builds(
    lambda start, days: tsvd.Period(start, start + timedelta(days=days)),
    st.dates(date(1900, 1, 1), date(2998, 1, 1)),
    st.integers(1, 366),
)
# Format 203 has minutes and no zone, so the repeated October hour reads as the first one.
times = st.integers(0, 20_000_000).map(
    lambda minutes: (
        (datetime(2000, 1, 1, tzinfo=UTC) + timedelta(minutes=minutes)).astimezone(tsvd.MARKET_ZONE)
    ).replace(fold=0)
)
references = some(st.builds(tsvd.Reference, texts(3), texts(35)), 0, 2)
envelope = {
    "reference": texts(14),
    "access_ref": texts(35),
    "created_at": times,
    "period": periods,
    "references": references,
}
states = st.none() | numbers(10**6, 3)
line_parts = {
    "item": texts(35),
    "sub_item": st.none() | texts(35),
    "period": st.none() | periods,
    "vat_rate": st.sampled_from([None, Decimal(0), Decimal("5.5"), Decimal(19), Decimal(23)]),
    "meters": some(st.builds(tsvd.MeterStates, texts(25), states, states), 0, 2),
    "references": references,
}
charges = st.builds(
    a_line,
    quantity=numbers(10**6, 6),
    unit=units,
    price=numbers(10**6, 6),
    marked_technical=st.booleans(),
    **line_parts,
)
lines = (
    charges
    | st.builds(a_line, quantity=numbers(10**6, 6), unit=units, price=st.none(), **line_parts)
    | st.builds(a_line, quantity=st.none(), unit=st.none(), price=st.none(), **line_parts)
)
readings = st.builds(
    a_reading,
    meter=st.sampled_from(["007", "8"]) | texts(35),
    register=texts(35),
    unit=units,
    period=periods,
    opening=numbers(10**5, 3),
    closing=numbers(10**5, 3),
    multiplier=numbers(100, 2),
)
payment_terms = some(
    st.builds(
        tsvd.PaymentTerm, st.sampled_from(["DV", "DO", "DD", "DS"]), periods.map(lambda each: each.start_date)
    ),
    0,
    2,
)
# Many start in the hours before a change of the clocks.
starts = st.builds(
    lambda night, quarters: night + quarters * tsvd.QUARTER_HOUR,
    st.sampled_from([datetime(2026, 3, 28, 22, tzinfo=UTC), datetime(2026, 10, 24, 22, tzinfo=UTC)]),
    st.integers(0, 16) | st.integers(-(10**6), 10**6),
)
series = st.builds(
    tsvd.Series, register=texts(35), unit=units, start_at=starts, values=some(numbers(10**6, 6), 1, 20)
)
characteristics = st.one_of(
    st.builds(
        tsvd.Characteristic, id=st.just(name), code=st.sampled_from(codes), value=st.integers(1, 999).map(str)
    )
    for name, codes in tsvd.CHARACTERISTICS.items()
)


def corrected(line, item):
    """The line, doubled, as ORG, NEW and DIF."""
    return [
        replace(
            line,
            kind=tsvd.LineKind(kind),
            item=item,
            quantity=sign * line.quantity,
            amount=sign * line.amount,
        )
        for kind, sign in (("ORG", -1), ("NEW", 1), ("NEW", 1), ("DIF", 1))
    ]


def invoices(row):
    parts = {"lines": some(lines, 1, 4)}
    if row.is_summary:
        kinds = st.sampled_from(["S_A", "S_B", "S_C"]).map(tsvd.LineKind)
        points = st.sampled_from([(), (POINT, "24ZDM0000000002H")])
        parts = {
            "point": st.just(""),
            "lines": some(st.builds(replace, lines, kind=kinds, points=points), 1, 4),
        }
    elif row.corrects:
        parts["lines"] = some(charges, 1, 2).map(
            lambda drawn: tuple(
                line for item, each in enumerate(drawn) for line in corrected(each, str(item))
            )
        )
    return an_invoice, parts | {"payment_terms": payment_terms}


def metered(_row):
    return some_readings, {"readings": some(readings, 1, 6)}


def quarter_hourly(_row):
    return some_intervals, {
        "period": None,
        "series": some(series, 1, 3, unique_by=lambda each: each.register),
    }


def master_data(row):
    documents = st.from_regex(rf"{POINT}-20260203-[a-z0-9_]{{1,10}}\.[a-z]{{1,4}}", fullmatch=True)
    return a_new_holder if row.code == "020" else a_change_request, {
        "access_ref": None,
        "period": periods.map(lambda each: tsvd.Period.inclusive(each.start_date, each.start_date)),
        "references": some(st.builds(tsvd.Reference, st.just("DM"), documents), 0, 9),
        "notes": some(texts(512), 0, 9),
        "agreement": st.none()
        | st.builds(tsvd.Agreement, kind=st.sampled_from(["E01", "E02"]), tariff=st.none() | texts(17)),
        "characteristics": some(characteristics, 0, 3, unique_by=lambda each: each.id),
        "new_holder": texts(70) if row.code == "020" else st.none(),
    }


def assignments(_row):
    return an_assignment, {
        "period": periods.map(lambda each: tsvd.Period.inclusive(each.start_date, each.start_date)),
        "category": st.sampled_from([None, *tsvd.ConsumerCategory]),
        "consumer": st.sampled_from([None, RECIPIENT]),
    }


def consumer_messages(row):
    partners = st.builds(
        tsvd.Partner,
        number=texts(70),
        eic=st.just(RECIPIENT if row.code == "752" else None),
        names=some(texts(50), 0, 4),
        **{
            name: st.none() | texts(5)
            for name in ("street", "house_number", "registration_number", "city", "zip_code")
        },
    )
    return a_consumer_request, {"period": None, "partner": partners}


def acknowledgements(row):
    def build(**parts):
        day = parts["created_at"].astimezone(tsvd.MARKET_ZONE).date()
        parties = {"sender": tsvd.eic.OKTE, "recipient": RECIPIENT, "point": ""}
        return tsvd.Acknowledgement(**(parts | parties), period=tsvd.Period.inclusive(day, day))

    codes, explanations = st.sampled_from(["000", "010", "999"]), some(texts(512), 1, 5)
    remarks = some(st.builds(tsvd.Remark, is_error=st.booleans(), code=codes, texts=explanations), 1, 3)
    answered = texts(35).map(lambda number: (tsvd.Reference("ACW", number),))
    return build, {"period": None, "references": answered, "is_accepted": st.booleans(), "remarks": remarks}


def statements(row):
    def six_places(digits):
        return st.integers(-(10 ** (digits + 6)), 10 ** (digits + 6)).map(lambda n: Decimal(n).scaleb(-6))

    address = {name: texts(3) for name in ("name", "street", "city", "zip_code", "country")}
    numbers = ("iban", "bic", "company_number", "tax_number", "vat_number", "sap_number")
    companies = st.builds(tsvd.Company, **address, **{name: st.none() | texts(11) for name in numbers})
    lines = st.builds(a_statement_line, st.just(row.code), quantity=six_places(5), price=six_places(4))
    return a_statement, {
        "references": None,
        "issuer": companies,
        "addressee": companies,
        "register_entry": st.none() | texts(512),
        "contract": texts(35),
        "lines": some(lines, 1, 2),
    }


def messages(code):
    """Valid messages of one type. A part that is None is left to the builder."""
    row = tsvd.TRANSACTIONS[code]
    contents = {
        "invoice": invoices,
        "readings": metered,
        "intervals": quarter_hourly,
        "master_data": master_data,
        "assignment": assignments,
        "consumer": consumer_messages,
        "acknowledgement": acknowledgements,
        "statement": statements,
    }
    builder, parts = contents[row.content](row)
    if row.amends and row.content != "statement":
        parts["references"] = references.map(lambda others: (*others, tsvd.Reference("IVO", "1")))
    drawn = {name: part for name, part in (envelope | parts).items() if part is not None}
    return st.builds(builder, transaction=st.just(code), **drawn)


@cache
def schema(format_name):
    return xmlschema.XMLSchema(tsvd.xsd(format_name).decode())


@pytest.mark.parametrize("code", tsvd.TRANSACTIONS)
@settings(seeded, max_examples=20)
@given(data=st.data())
def test_what_was_written_reads_back_with_no_finding_and_passes_the_published_schema(code, data):
    message = data.draw(messages(code))
    written = tsvd.write(message)
    name = "INVOIC-OZE" if isinstance(message, tsvd.Statement) else tsvd.TRANSACTIONS[code].format

    assert tsvd.inspect(written) == tsvd.Inspection(message, ())
    assert list(schema(name).iter_errors(etree.fromstring(written))) == []


@seeded
@given(messages("890"))
def test_quarter_hours_read_the_same_one_by_one_as_in_bulk(message):
    unusual = tsvd.write(message).replace(b"DATUMQUALIFIER", b"DATUM_QUALIFIER")

    assert tsvd.inspect(unusual) == tsvd.Inspection(message, ())


def assert_is_answered(data):
    """Either a message with no stand-in for a lost value, or an error that says why there is none."""
    inspection = tsvd.inspect(data)
    if inspection.message is None:
        assert tsvd.has_errors(inspection.findings)
    elif not tsvd.has_errors(inspection.findings):
        assert tsvd.read(tsvd.write(inspection.message)) == inspection.message
    else:
        assert "NaN')" not in repr(inspection.message)
        shown, is_summary = (
            repr(inspection.message),
            tsvd.TRANSACTIONS[inspection.message.transaction].is_summary,
        )
        assert "''" not in (shown.replace("point=''", "") if is_summary else shown)
        assert "(1, 1, 1" not in repr(inspection.message)
    return inspection


DOCUMENTS = {
    "invoice": TAXED,
    "correction": CORRECTION,
    "summary": SUMMARY,
    "readings": READINGS,
    "intervals": INTERVALS,
    # Nothing could show the loss of an optional field such as the tariff.
    "request": without(REQUEST, "AGREE_TYPE_CODE_LIST"),
    "holder": HOLDER,
}
SPOILERS = {
    "removed": lambda element: element.getparent().remove(element),
    "doubled": lambda element: element.addnext(deepcopy(element)),
    "emptied": lambda element: element.clear(),
    "renamed": lambda element: setattr(element, "tag", "OTHER"),
    "overwritten": lambda element: setattr(element, "text", "?" * 600),
    "nested": lambda element: element.append(deepcopy(element)),
}


@pytest.mark.parametrize("document", DOCUMENTS.values(), ids=DOCUMENTS)
@pytest.mark.parametrize("spoiler", SPOILERS)
def test_no_element_can_be_spoilt_unnoticed(document, spoiler):
    original = etree.fromstring(document.encode())
    message = tsvd.read(document.encode())
    for position, _ in enumerate(original.iterdescendants()):
        root = deepcopy(original)
        SPOILERS[spoiler](list(root.iterdescendants())[position])

        inspection = assert_is_answered(etree.tostring(root))

        assert inspection.findings or inspection.message == message


@settings(seeded, max_examples=600)
@given(
    st.sampled_from(list(DOCUMENTS.values())),
    st.lists(st.tuples(st.integers(0, 200), st.sampled_from(list(SPOILERS))), min_size=2, max_size=6),
)
def test_any_mix_of_faults_gets_an_answer(document, faults):
    root = etree.fromstring(document.encode())
    for position, spoiler in faults:
        elements = list(root.iterdescendants())
        SPOILERS[spoiler](elements[position % len(elements)])

    assert_is_answered(etree.tostring(root))


@settings(seeded, max_examples=600)
@given(
    st.sampled_from(list(DOCUMENTS.values())), st.integers(0, 5000), st.integers(0, 9), st.binary(max_size=9)
)
def test_any_damage_to_the_bytes_gets_an_answer(document, start, length, noise):
    data = document.encode()

    assert_is_answered(data[:start] + noise + data[start + length :])
