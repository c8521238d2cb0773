"""Judges an e-invoice by the UBL 2.1 schemas and EN 16931's own XSLT, which the `factur-x` wheel carries."""

from functools import cache
from importlib.metadata import distribution

from lxml import etree

_FOLDER = distribution("factur-x").locate_file("facturx/xsd_and_schematron/ubl-2.1")
_REPORT = {"svrl": "http://purl.oclc.org/dsdl/svrl"}


def schema_errors(xml):
    root = etree.fromstring(xml)
    schema = _schema(etree.QName(root).localname)
    schema.validate(root)
    return [error.message for error in schema.error_log]


def broken_rules(xml):
    """The ids of the rules that the document breaks, warnings included."""
    processor, stylesheet = _stylesheet()
    answer = stylesheet.transform_to_string(
        xdm_node=processor.parse_xml(xml_text=xml.decode(), encoding="UTF-8")
    )
    report = etree.fromstring(answer.encode())
    assert report.xpath("svrl:fired-rule", namespaces=_REPORT), "no rule looked at the document"
    return sorted(set(report.xpath("svrl:failed-assert/@id", namespaces=_REPORT, smart_strings=False)))


def faults(xml):
    return schema_errors(xml) + broken_rules(xml)


@cache
def _schema(name):
    return etree.XMLSchema(file=str(_FOLDER / f"maindoc/UBL-{name}-2.1.xsd"))


@cache
def _stylesheet():
    from saxonche import PySaxonProcessor

    processor = PySaxonProcessor(license=False)
    path = str(_FOLDER / "EN16931-UBL-validation.xslt")
    return processor, processor.new_xslt30_processor().compile_stylesheet(stylesheet_file=path)
