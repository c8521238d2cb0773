"""Each type, as published, against the specification's segment tables 13, 14, 17, 20, 24, 27, 31 and 34."""

import re

import pytest
import xmlschema
from lxml import etree

import tsvd
from portal.demo import parties
from tests.renewables.settlement import FARM, C

PARTIES = " ".join(f"NAD:{who} FII:{who}[ RFF:ICO RFF:DIC RFF:DPH ]" for who in ("CZ", "AK"))
HEAD = "UNH BGM:{code} DTM:137 DTM:167 DTM:168 DTM:169 DTM:170 {ivo} RFF:IVZ RFF:IVS RFF:IKS"
DAYS, TAX = "DTM:167 DTM:168", "TAX:7[ MOA:3 ]"
PLAIN, CHANGED = f"QTY:47 {DAYS} MOA:66", f"QTY:47 QTY:48 {DAYS} MOA:66 MOA:67"
PAID, PAID_CHANGE = "QTY:47 CUX:1 MOA:1 MOA:3", "QTY:47 QTY:48 CUX:1 MOA:1 MOA:2 MOA:3"

# The reference to a summary, the texts, a line's codes and segments, and the payment's segments.
TABLES = {
    "601": ("RFF:IVO", "FTX:INV", "VYK VYR", f"{PLAIN} PRI:AAA LOC:7", f"{PAID} {TAX}"),
    "602": ("RFF:IVO", "FTX:INV", "VYK VYR", f"{PLAIN} PRI:AAA PRI:AAB LOC:7", f"{PAID} {TAX}"),
    "603": (
        "RFF:IVO",
        "FTX:CRB FTX:INV",
        "VYK VYR",
        f"{CHANGED} PRI:AAA PRI:AAB LOC:7",
        f"{PAID_CHANGE} {TAX}",
    ),
    "604": ("", "FTX:INV", "DOP VYR", f"{PLAIN} PRI:AAB PRI:AAD RFF:CRB LOC:7", PAID),
    "605": ("", "FTX:CRB FTX:INV", "DOP VYR", f"{CHANGED} PRI:AAB PRI:AAD RFF:CRB LOC:7", PAID_CHANGE),
    "611": ("", "FTX:INV", "VYK VYK_MES", f"{PLAIN} PRI:AAA", PAID),
    "612": ("", "FTX:INV", "VYK VYK_MES", f"{PLAIN} PRI:AAA", PAID),
    "613": ("", "FTX:CRB FTX:INV", "VYK VYK_MES", f"{CHANGED} PRI:AAA", PAID_CHANGE),
}


def outline(parent):
    words = []
    for segment in (each for each in parent if len(each)):
        name = (
            segment.tag if segment.tag in ("UNH", "UNT", "LIN", "ALC") else f"{segment.tag}:{segment[0].text}"
        )
        inner = outline(segment)
        words += [f"{name}[", *inner, "]"] if inner else [name]
    return words


def fields(root, path):
    return {each.tag: each.text for each in root.xpath(path)[0] if not len(each)}


@pytest.mark.parametrize("code", TABLES)
def test_each_type_has_the_segments_of_its_table_in_their_order(published, code):
    ivo, texts, codes, line, payment = TABLES[code]
    xml = next(each.xml for each in published if each.transaction == code)
    root = etree.fromstring(xml)
    lines = f"LIN[ {line} ] " * len(root.findall("LIN"))
    table = f"{HEAD.format(code=code, ivo=ivo)} {PARTIES} {texts} {lines} ALC[ {payment} ] UNS:S MOA:1 UNT"
    assert outline(root) == table.split()
    assert list(fields(root, "LIN").values()) == ["1", *codes.split(), "SKE"]
    assert all(
        re.fullmatch(r"-?\d+\.\d{6}", each) for each in root.xpath("//QUANTITY/text() | //PRICE/text()")
    )
    assert root.findtext("UNT/NUMSEG") == str(len(root.xpath("/*//*[*]")))
    assert xmlschema.XMLSchema(tsvd.xsd("INVOIC-OZE").decode()).is_valid(root)


def test_the_fields_have_the_specifications_names_and_constants(published):
    statement = next(each for each in published if each.transaction == "603")
    root, number = etree.fromstring(statement.xml), statement.access_ref
    expected = {
        "UNH": f"REFERENCENUMBER={number} IDENTIFIER=INVOIC VERSIONNUMBER=D RELEASENUMBER=96A "
        f"CONTROLAGENCY=UN ASSOCCODE=E4SK40 ACCESSREF={number}",
        "BGM": f"NAME=603 CODELISTAGENCY=SKE DOCUMENTNUMBER={parties.PRODUCER}.{number} "
        "DOCUMENTFUNC=9 RESPONSETYPE=NA",
        "DTM[5]": "DATUM_QUALIFIER=170 DATUM=20260131 FORMAT=102",
        "RFF[4]": "REFERENCEQUALIFIER=IKS REFERENCENUMBER=0308",
        "NAD[2]": f"PARTYFUNCTIONCODEQUALIFIER=AK NAME=Demo Výkupca, a.s. PARTNER={parties.BUYER} "
        "STREET=Vzorová 1 CITYNAME=Žilina POSTALIDENTIFICATIONCODE=01001 "
        "COUNTRYIDENTIFIER=SK CODELISTAGENCY=305",
        "FII": "PARTYFUNCTIONCODEQUALIFIER=CZ ACCOUNTHOLDERIDENTIFIER=SK3112000000198742637541 "
        "INSTITUTIONNAMECODE=DEMOSKBX",
        "FTX[1]": "TEXT_SUBJECT_QUALIFIER=CRB FREETEXTCODE=3 FREETEXTVALUECODE=1 FREE_TEXT_1=OZE00000000010",
        "FTX[2]": "TEXT_SUBJECT_QUALIFIER=INV FREETEXTCODE=2 FREETEXTVALUECODE=03 FREE_TEXT_1=Vložka 1/L",
        "LIN": "LINE_ITEM_NUMBER=1 ACTION_REQUEST_NUMBER_CODE=VYK ITEM_NUMBER=VYR "
        "CODE_LIST_RESPONSIBLE_AGENCY=SKE",
        "LIN/QTY[2]": "QUANTITY_QUALIFIER=48 QUANTITY=-2.123456 MEASURE_UNIT_QUALIFIER=MWH",
        "LIN/MOA[2]": "MONETARY_AMOUNT_TYPE=67 MONETARY_AMOUNT_VALUE=-202.79",
        "LIN/PRI[2]": "PRICE_QUALIFIER=AAB PRICE=120.000000 PRICE_TYPE_CODED=CT",
        "ALC": "ALL_CODE=1 SPECIAL_SERVICE_CODED=1",
        "ALC/CUX": "CURRENCY_DETAILS=1 CURRENCY_ID=EUR",
        "ALC/TAX": "DTF_FUNCTION=7 DTF_TYPE=VAT DTF_RATE=19",
    }
    assert {path: " ".join(map("=".join, fields(root, path).items())) for path in expected} == expected


def test_a_coefficient_is_stated_only_if_applied_and_vat_only_for_a_payer(published):
    root = etree.fromstring(next(each.xml for each in published if each.contract.number == "TOP-FARM"))
    assert root.xpath("LIN/RFF/*/text()") == ["CRB", "0001/2020/E-OZ", "CKD", "0.8"]
    assert outline(root.find("ALC")) == ["QTY:47", "CUX:1", "MOA:1"]
    assert root.xpath("NAD/PARTNER/text() | LIN/LOC/PLACE_ID/text()") == [FARM, "24X-OT-SK------V", C]
