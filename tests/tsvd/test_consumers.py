import pytest
from lxml import etree

import tsvd
from tests.tsvd.builders import a_consumer_request, an_assignment
from tests.tsvd.documents import causes_in, recounted, swap, without, without_any
from tsvd import ConsumerCategory as Category

CONSUMER = "24X-DEMO-VYR---O"
ASSIGNMENT = tsvd.write(an_assignment(consumer=CONSUMER)).decode()
REQUEST = tsvd.write(a_consumer_request()).decode()


@pytest.mark.parametrize(
    ("category", "expected"),
    [
        (Category.HOUSEHOLD, {"782": "D"}),
        (Category.UP_TO_30_MWH, {"782": "MD", "884": "1"}),
        (Category.SOCIAL_FACILITY, {"782": "MD", "884": "2"}),
        (Category.OTHER, {"782": "MD", "884": "0"}),
        (None, {}),
    ],
)
def test_a_category_is_written_as_its_characteristics(category, expected):
    root = etree.fromstring(tsvd.write(an_assignment(category=category)))
    found = {
        each.findtext("CHARACTERISTIC_ID"): each.findtext("CAV/CHARACTERISTIC_VALUE_CODED")
        for each in root.iter("CCI")
    }
    assert found == expected


def test_the_consumer_and_the_request_stand_where_the_specification_puts_them():
    reference = "IDE/NAD[ACTION='IV']/RFF[REFERENCEQUALIFIER='{}']/REFERENCENUMBER"
    assert etree.fromstring(ASSIGNMENT.encode()).findtext(reference.format("AUB")) == CONSUMER
    request = etree.fromstring(REQUEST.encode())
    paths = (reference.format("ARA"), "IDE/AGR/AGREE_TYPE", "IDE/NAD/ZIPCODE", "IDE/LOC")
    assert [request.findtext(path) for path in paths] == ["00123455", "E-08_01", "01001", None]


@pytest.mark.parametrize(
    ("document", "category"),
    [
        (without(ASSIGNMENT, "CCI", "782"), Category.SOCIAL_FACILITY),
        (swap(swap(ASSIGNMENT, ">MD<", ">D<"), ">2<", ">0<"), Category.HOUSEHOLD),
    ],
)
def test_other_clear_spellings_of_a_category_are_read(document, category):
    assert tsvd.read(recounted(document).encode()).category is category


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (swap(ASSIGNMENT, ">MD<", ">D<"), "category-unclear"),
        (swap(ASSIGNMENT, ">2<", ">3<"), "code-not-allowed"),
        (swap(ASSIGNMENT, ">884<", ">780<"), "code-not-allowed"),
        (swap(ASSIGNMENT, ">IV<", ">IZ<"), "code-not-allowed"),
        (without(ASSIGNMENT, "DTM", ">92<"), "segment-missing"),
        (swap(ASSIGNMENT, CONSUMER, CONSUMER[:-1] + "X"), "eic-check-character"),
        (swap(REQUEST, "E-08_01", "E-08_02"), "code-not-allowed"),
        (without_any(REQUEST, "RFF"), "segment-missing"),
        (swap(REQUEST, ">702<", ">752<"), "segment-missing"),
    ],
)
def test_a_fault_has_one_finding(document, cause):
    assert causes_in(recounted(document)) == [cause]
