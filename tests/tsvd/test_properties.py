"""Seeded properties of the serializer as a whole."""

from copy import deepcopy
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache

import pytest
import xmlschema
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

import tsvd
from tests.tsvd.builders import a_line, a_reading, an_invoice, some_readings
from tests.tsvd.documents import READINGS, TAXED

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))


def texts(longest):
    characters = st.characters(exclude_categories=("Cc", "Cs", "Cn", "Zl", "Zp")) | st.sampled_from("<&> ]")
    return st.text(characters, min_size=1, max_size=longest).filter(lambda text: text == text.strip(" "))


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
envelope = {
    "reference": texts(14),
    "access_ref": texts(35),
    "created_at": times,
    "period": periods,
    "references": st.lists(st.builds(tsvd.Reference, texts(3), texts(35)), max_size=3).map(tuple),
}
line_parts = {
    "kind": st.sampled_from(tsvd.LineKind),
    "item": texts(35),
    "sub_item": st.none() | texts(35),
    "period": st.none() | periods,
    "vat_rate": st.sampled_from([None, Decimal(0), Decimal("5.5"), Decimal(19), Decimal(23)]),
}
lines = st.builds(
    a_line, quantity=numbers(10**6, 6), unit=units, price=st.none() | numbers(10**6, 6), **line_parts
) | st.builds(a_line, quantity=st.none(), unit=st.none(), price=st.none(), **line_parts)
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
messages = st.builds(an_invoice, lines=st.lists(lines, min_size=1, max_size=6).map(tuple), **envelope) | (
    st.builds(some_readings, readings=st.lists(readings, min_size=1, max_size=6).map(tuple), **envelope)
)


@cache
def schema(format_name):
    return xmlschema.XMLSchema(tsvd.xsd(format_name).decode())


@seeded
@given(messages)
def test_what_was_written_reads_as_the_same_message_with_no_finding(message):
    assert tsvd.inspect(tsvd.write(message)) == tsvd.Inspection(message, ())


@seeded
@given(messages)
def test_what_was_written_passes_the_published_schema(message):
    judge = schema(tsvd.TRANSACTIONS[message.transaction].format)

    assert list(judge.iter_errors(etree.fromstring(tsvd.write(message)))) == []


def assert_is_answered(data):
    """Either a message with no stand-in for a lost value, or an error that says why there is none."""
    inspection = tsvd.inspect(data)
    if inspection.message is None:
        assert tsvd.has_errors(inspection.findings)
    elif not tsvd.has_errors(inspection.findings):
        assert tsvd.read(tsvd.write(inspection.message)) == inspection.message
    else:
        assert "NaN')" not in repr(inspection.message)
        assert "=''" not in repr(inspection.message)
        assert "(1, 1, 1" not in repr(inspection.message)
    return inspection


SPOILERS = {
    "removed": lambda element: element.getparent().remove(element),
    "doubled": lambda element: element.addnext(deepcopy(element)),
    "emptied": lambda element: element.clear(),
    "renamed": lambda element: setattr(element, "tag", "OTHER"),
    "overwritten": lambda element: setattr(element, "text", "?" * 40),
    "nested": lambda element: element.append(deepcopy(element)),
}


@pytest.mark.parametrize("document", [TAXED, READINGS], ids=["invoice", "readings"])
@pytest.mark.parametrize("spoiler", SPOILERS)
def test_no_element_can_be_spoilt_unnoticed(document, spoiler):
    original = etree.fromstring(document.encode())
    message = tsvd.read(document.encode())
    for position, _ in enumerate(original.iterdescendants()):
        root = deepcopy(original)
        SPOILERS[spoiler](list(root.iterdescendants())[position])

        inspection = assert_is_answered(etree.tostring(root))

        assert inspection.findings or inspection.message == message


@settings(seeded, max_examples=300)
@given(
    st.sampled_from([TAXED, READINGS]),
    st.lists(st.tuples(st.integers(0, 200), st.sampled_from(list(SPOILERS))), min_size=2, max_size=6),
)
def test_any_mix_of_faults_gets_an_answer(document, faults):
    root = etree.fromstring(document.encode())
    for position, spoiler in faults:
        elements = list(root.iterdescendants())
        SPOILERS[spoiler](elements[position % len(elements)])

    assert_is_answered(etree.tostring(root))


@settings(seeded, max_examples=300)
@given(st.sampled_from([TAXED, READINGS]), st.integers(0, 5000), st.integers(0, 9), st.binary(max_size=9))
def test_any_damage_to_the_bytes_gets_an_answer(document, start, length, noise):
    data = document.encode()

    assert_is_answered(data[:start] + noise + data[start + length :])
