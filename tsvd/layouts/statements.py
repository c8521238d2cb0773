"""Reads and writes a ``Statement`` as an INVOIC of the renewables dialect."""

from datetime import date

from lxml import etree

from tsvd import causes
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import Node
from tsvd.document.report import Report
from tsvd.document.structure import read_document
from tsvd.findings import InvalidInputError, has_errors
from tsvd.grammar.dates import spell_day
from tsvd.grammar.renewables import ADDRESSEE, ANY_STATEMENT, ISSUER, RULES, STATEMENTS, TEXT_LENGTH
from tsvd.layouts.envelope import EnvelopeForm, read_envelope
from tsvd.layouts.periods import BILLED, period_between, read_day
from tsvd.layouts.statement_amounts import Qualified, read_line, read_totals, write_line, write_totals
from tsvd.messages.base import Message
from tsvd.messages.statements import Company, Statement
from tsvd.transactions import TRANSACTIONS, Code, Content

_ADDRESS = {
    "name": "NAME",
    "street": "STREET",
    "city": "CITYNAME",
    "zip_code": "POSTALIDENTIFICATIONCODE",
    "country": "COUNTRYIDENTIFIER",
}
_ACCOUNT = {"iban": "ACCOUNTHOLDERIDENTIFIER", "bic": "INSTITUTIONNAMECODE"}
_NUMBERS = {"company_number": "ICO", "tax_number": "DIC", "vat_number": "DPH", "sap_number": "SAP"}
_REFERENCES = {"summary": "IVO", "contract": "IVZ", "variable_symbol": "IVS", "constant_symbol": "IKS"}
_DAYS = {"issue_date": "169", "supply_date": "170"}
_TEXTS = tuple(f"FREE_TEXT_{number}" for number in range(1, 5))
_LEGAL_FORM, _LEGAL_FORMS = "FREETEXTVALUECODE", ("01", "02", "03")

_account, _numbers, _references = Form(ANY_STATEMENT, "FII"), Qualified("FII/RFF"), Qualified("RFF")
_day = Form(ANY_STATEMENT, "DTM", FORMAT="102")
_corrected = Form(ANY_STATEMENT, "FTX", TEXT_SUBJECT_QUALIFIER="CRB", FREETEXTCODE="3", FREETEXTVALUECODE="1")
_register = Form(ANY_STATEMENT, "FTX", TEXT_SUBJECT_QUALIFIER="INV", FREETEXTCODE="2")


class _Envelope(EnvelopeForm):
    def parties(self, faults: Faults, message: Message) -> dict[str, list[str]]:
        assert isinstance(message, Statement)  # noqa: S101 - nothing else is written with it
        return {
            "NAD": [self._sender(faults, PARTNER=message.sender, **_fields(message.issuer, _ADDRESS))],
            "FII": _write_account(faults, ISSUER, message.issuer),
            "NAD_AK": [
                self._recipient(faults, PARTNER=message.recipient, **_fields(message.addressee, _ADDRESS))
            ],
            "FII_AK": _write_account(faults, ADDRESSEE, message.addressee),
        }


_envelope = _Envelope(ANY_STATEMENT, Content.STATEMENT, release="96A", RESPONSETYPE="NA")


def _fields(source: object, names: dict[str, str]) -> dict[str, object]:
    return {field: getattr(source, name) for name, field in names.items()}


def write_statement(message: Statement) -> bytes:
    """Write a statement by the grammar that all types share, and then check it against its own type's."""
    faults: Faults = []
    rules = RULES.get(message.transaction, RULES[Code.MONTHLY_PURCHASE])
    register = _register(faults, FREETEXTVALUECODE=message.legal_form, FREE_TEXT_1=message.register_entry)
    xml = _envelope(
        faults,
        message,
        DTM=[
            _day(faults, DATUM_QUALIFIER=code, DATUM=spell_day(getattr(message, name)))
            for name, code in _DAYS.items()
        ],
        RFF=_references(faults, _fields(message, _REFERENCES)),
        FTX=[*_write_corrected(faults, message.corrects), register],
        LIN=[write_line(faults, number, line, rules) for number, line in enumerate(message.lines, start=1)],
        **write_totals(faults, message.totals),
    )
    report = Report()
    root = etree.fromstring(xml, etree.XMLParser(remove_blank_text=True))
    read_statement(read_document(root, STATEMENTS[message.transaction], report))
    # A segment that its type lacks is unknown there, which in a foreign document would only be a warning.
    if has_errors(report.findings) or report.unknown_segments:
        raise InvalidInputError(*report.findings)
    return xml


def _write_account(faults: Faults, qualifier: str, company: Company) -> list[str]:
    numbers, account = _numbers(faults, _fields(company, _NUMBERS)), _fields(company, _ACCOUNT)
    if not (numbers or any(account.values())):
        return []
    return [_account(faults, PARTYFUNCTIONCODEQUALIFIER=qualifier, **account, RFF=numbers)]


def _write_corrected(faults: Faults, documents: tuple[str, ...]) -> list[str]:
    """Write the ``FTX`` that lists the corrected documents, never splitting a number between two fields."""
    texts: list[str] = []
    for document in documents:
        if texts and len(texts[-1]) + len(document) < TEXT_LENGTH:
            texts[-1] += f";{document}"
        else:
            texts.append(document)
    if not texts:
        return []
    written = _corrected(faults, **dict(zip(_TEXTS, texts, strict=False)))
    if len(texts) > len(_TEXTS):
        written += mark(faults, causes.SEGMENT_REPEATED.error(segment="FREE_TEXT", most=len(_TEXTS)))
    return [written]


def read_statement(root: Node) -> Statement:
    envelope = read_envelope(root)
    kind = TRANSACTIONS[envelope["transaction"]]
    lines = tuple(read_line(node, kind) for node in root.all("LIN"))
    register, summary = root.need("FTX", "INV"), root.find("RFF", "IVO")
    _require(register, _LEGAL_FORM)
    register.allow_only(_LEGAL_FORM, _LEGAL_FORMS)
    envelope["references"] = ()
    return Statement(
        **envelope,
        point="",
        period=period_between(*(root.need("DTM", qualifier) for qualifier in BILLED)),
        issuer=_read_company(root, ISSUER),
        addressee=_read_company(root, ADDRESSEE),
        legal_form=register.text(_LEGAL_FORM),
        register_entry=register.optional_text(_TEXTS[0]),
        contract=root.need("RFF", "IVZ").text("REFERENCENUMBER"),
        variable_symbol=root.need("RFF", "IVS").text("REFERENCENUMBER"),
        constant_symbol=root.need("RFF", "IKS").text("REFERENCENUMBER"),
        issue_date=read_day(root.need("DTM", "169")) or date.min,
        supply_date=read_day(root.need("DTM", "170")) or date.min,
        summary=summary.text("REFERENCENUMBER") if summary else None,
        corrects=_read_corrected(root.find("FTX", "CRB")),
        lines=lines,
        totals=read_totals(root, lines, kind),
    )


def _require(node: Node, name: str) -> None:
    """Report a missing field that only one of the segment's qualifiers needs."""
    if node.values and name not in node.values:
        node.report.error(causes.FIELD_MISSING, node.element, field=name, segment=node.segment.tag)


def _read_company(root: Node, qualifier: str) -> Company:
    address = root.need("NAD", qualifier)
    values: dict[str, str] = {name: address.text(field) for name, field in _ADDRESS.items()}
    if account := root.find("FII", qualifier):
        values |= {name: account.text(field) for name, field in _ACCOUNT.items() if field in account.values}
        numbers = {name: account.find("RFF", code) for name, code in _NUMBERS.items()}
        values |= {name: node.text("REFERENCENUMBER") for name, node in numbers.items() if node}
    return Company(**values)


def _read_corrected(node: Node | None) -> tuple[str, ...]:
    if node is None:
        return ()
    _require(node, _TEXTS[0])
    listed = ";".join(node.optional_text(name) or "" for name in _TEXTS)
    return tuple(filter(None, map(str.strip, listed.split(";"))))
