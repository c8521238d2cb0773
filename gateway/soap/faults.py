"""SOAP faults."""

from http import HTTPStatus

from lxml import etree

from gateway.soap.names import PREFIXES, S
from tsvd import Cause, Finding
from tsvd.document.parsing import Element

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_OWN = "http://okte.sk/isfu/services/faults"
# The codes that SOAP itself has, beside Sender.
_TOP_CODES = ("s:Receiver", "s:VersionMismatch", "s:MustUnderstand")


class Fault(Exception):  # noqa: N818
    """An error that is answered as a SOAP fault.

    ``code`` is a standard one, such as ``o:FailedCheck``. The innermost subcode is the cause's name.
    """

    def __init__(self, finding: Finding, code: str = "", *, detail: Element | None = None) -> None:
        super().__init__(finding.text.en)
        self.finding, self.code, self.detail = finding, code, detail

    @property
    def status(self) -> HTTPStatus:
        return HTTPStatus.INTERNAL_SERVER_ERROR if self.code in _TOP_CODES else HTTPStatus.BAD_REQUEST

    def element(self) -> Element:
        top, *standard = [self.code] if self.code in _TOP_CODES else filter(None, ["s:Sender", self.code])
        subcode = S.Subcode(S.Value(f"isfu:{self.finding.cause}"))
        for name in standard:
            subcode = S.Subcode(S.Value(name), subcode)
        text = self.finding.text
        fault = etree.Element(f"{{{PREFIXES['s']}}}Fault", nsmap={**PREFIXES, "isfu": _OWN})
        fault.append(S.Code(S.Value(top), subcode))
        fault.append(S.Reason(S.Text(text.en, {_LANGUAGE: "en"}), S.Text(text.sk, {_LANGUAGE: "sk"})))
        if self.detail is not None:
            fault.append(S.Detail(self.detail))
        return fault


def _cause(name: str, en: str, sk: str) -> Cause:
    return Cause(name, "999", en=en, sk=sk)


NOT_SOAP = _cause(
    "not-soap", "The request is not a SOAP message: {reason}", "Požiadavka nie je správa SOAP: {reason}"
)
WRONG_VERSION = _cause("soap-version", "The service takes SOAP 1.2 only.", "Služba prijíma len SOAP 1.2.")
WRONG_CONTENT_TYPE = _cause(
    "content-type",
    "Send the request as application/soap+xml, with no MTOM and no compression.",
    "Požiadavku pošlite ako application/soap+xml, bez MTOM a bez kompresie.",
)
TOO_LARGE = _cause(
    "request-too-large", "The request is larger than {most} MB.", "Požiadavka má viac ako {most} MB."
)
TOO_MANY_NODES = _cause(
    "request-too-many-elements",
    "The request has more than {most} elements and attributes.",
    "Požiadavka má viac ako {most} elementov a atribútov.",
)
NOT_ONCE = _cause(
    "element-not-once",
    "The message must have exactly one {name}, in its usual place.",
    "Správa musí obsahovať práve jeden element {name}, a to na obvyklom mieste.",
)
BAD_VALUE = _cause(
    "header-value", "{name} has an unusable value: “{value}”.", "{name} má nepoužiteľnú hodnotu: „{value}“."
)
NOT_UNDERSTOOD = _cause(
    "header-not-understood",
    "The header {name} is not understood. The service uses WS-Addressing 2004/08 and WS-Security 1.0.",
    "Hlavičke {name} služba nerozumie. Používa WS-Addressing 2004/08 a WS-Security 1.0.",
)
PASSWORD_NOT_TEXT = _cause(
    "password-type", "Send the password as PasswordText.", "Heslo pošlite ako PasswordText."
)
EXPIRED = _cause(
    "timestamp-expired",
    "The timestamp has expired or lies in the future. The portal's time is {now}.",
    "Časová pečiatka vypršala alebo je v budúcnosti. Čas portálu je {now}.",
)
UNSIGNED = _cause("part-unsigned", "The signature does not cover {name}.", "Podpis nepokrýva {name}.")
BAD_REFERENCE = _cause(
    "signature-reference",
    "The signature's reference “{uri}” must name exactly one element by its wsu:Id.",
    "Odkaz podpisu „{uri}“ musí podľa wsu:Id označovať práve jeden element.",
)
ALGORITHM = _cause(
    "signature-algorithm",
    "The algorithm “{name}” is not accepted. Use RSA-SHA256, SHA-256 and exclusive canonicalization.",
    "Algoritmus „{name}“ nie je povolený. Použite RSA-SHA256, SHA-256 a exkluzívnu kanonizáciu.",
)
BAD_SIGNATURE = _cause(
    "signature-invalid",
    "The signature is not valid: a signed part was changed, or another key signed it.",
    "Podpis nie je platný: podpísaná časť sa zmenila alebo ju podpísal iný kľúč.",
)
WRONG_ADDRESS = _cause(
    "wrong-to",
    "To is “{value}”, which is not this service's address.",
    "To je „{value}“, čo nie je adresa tejto služby.",
)
WRONG_ACTION = _cause(
    "wrong-action",
    "The service has no action “{value}”. Its actions are in its WSDL.",
    "Služba nemá akciu „{value}“. Jej akcie sú uvedené vo WSDL.",
)
AGAINST_WSDL = Cause(
    "wsdl",
    "010",
    en="The request does not conform to the WSDL: {reason}",
    sk="Požiadavka nezodpovedá WSDL: {reason}",
)
HTTP_ERROR = _cause(
    "http-error",
    "HTTP {status}. The services take a POST by HTTPS to /interfaces/<Service>/service.svc.",
    "HTTP {status}. Služby prijímajú POST cez HTTPS na /interfaces/<Služba>/service.svc.",
)
