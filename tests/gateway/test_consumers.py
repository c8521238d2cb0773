from datetime import date

import pytest
from lxml import etree
from zeep.exceptions import Fault

import tsvd
from consumers.models import Assignment
from portal.demo import parties
from tests.market import point
from tests.tsvd.builders import a_consumer_request, an_assignment


def call(system, operation, message):
    client = system.client("Consumers")
    kind = client.get_type("{http://okte.sk/isfu/services/types/consumers/2023/03}UTILMD")
    document = kind.parse_xmlelement(etree.fromstring(tsvd.write(message)), client.wsdl.types)
    return client.service[operation](UTILMD=document)


def request(number="00123455", **changes):
    return a_consumer_request(partner=tsvd.Partner(number=number, names=("Skúšobná, s.r.o.",)), **changes)


def eic_in(answer):
    return next(each.REFERENCENUMBER for each in answer.IDE.NAD[0].RFF if each.REFERENCEQUALIFIER == "AUB")


def test_get_answers_a_702_with_a_752_and_always_the_same_eic(supplier):
    answer = call(supplier, "Get", request())
    assert ("752", request().access_ref) == (answer.BGM.NAME, answer.UNH.ACCESSREF)
    assert eic_in(answer).startswith("24XC0000123455")
    assert eic_in(call(supplier, "Get", request("00 123 455"))) == eic_in(answer)


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (request("?"), "“\\?”"),
        (request(sender=parties.SUPPLIER_B), "must go from you"),
        (an_assignment(), "only UTILMD 702"),
    ],
)
def test_a_bad_request_is_a_fault_with_an_aperak(supplier, message, reason):
    with pytest.raises(Fault, match=reason) as caught:
        call(supplier, "Get", message)
    assert caught.value.detail.findtext("APERAK/BGM/DOCUMENTFUNC") == "27"


def test_assign_takes_a_751_and_answers_with_an_aperak(supplier):
    consumer, day = eic_in(call(supplier, "Get", request())), date(2026, 3, 1)
    message = an_assignment(consumer=consumer, period=tsvd.Period.inclusive(day, day))
    answer = call(supplier, "Assign", message)
    assert ("29", message.document_number) == (answer.BGM.DOCUMENTFUNC, answer.RFF.REFERENCENUMBER)
    refusal = call(supplier, "Assign", an_assignment(consumer=consumer, point=point(2)))
    assert (refusal.BGM.DOCUMENTFUNC, refusal.ERC[0].FTX.FREE_TEXT_VALUE_CODE) == ("27", "100")
    assert list(Assignment.unscoped.values_list("point__eic", "start_date", "consumer__eic")) == [
        (point(1), day, consumer)
    ]


def test_an_operators_account_may_not_use_the_registry(operator):
    with pytest.raises(Fault, match="role does not allow"):
        call(operator, "Get", request(sender=parties.PDS))


def test_a_long_town_and_a_postcode_with_a_space_are_registered_and_answered(supplier):
    town = "Bratislava - mestská časť Staré Mesto"
    partner = tsvd.Partner(number="00123455", names=("Firma\nsever",), city=town, zip_code="811 08")
    [answer] = call(supplier, "Get", a_consumer_request(partner=partner)).IDE.NAD
    assert ("Firma sever", town, "81108") == (answer.PARTNERNAME1, answer.CITY, answer.ZIPCODE)
