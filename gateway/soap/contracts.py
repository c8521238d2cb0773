"""Classes that declare a SOAP service once, and derive its WSDL and the check of its requests from that."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from threading import Lock

from lxml import etree
from lxml.builder import ElementMaker

import tsvd
from gateway.soap import faults
from gateway.soap.faults import Fault
from tsvd.document.parsing import Element

_SCHEMA = "http://www.w3.org/2001/XMLSchema"
_WSDL, _BINDING = "http://schemas.xmlsoap.org/wsdl/", "http://schemas.xmlsoap.org/wsdl/soap12/"
_XS, _W, _SOAP = (ElementMaker(namespace=each) for each in (_SCHEMA, _WSDL, _BINDING))
_NOTE = (
    "SOAP 1.2 with WS-Addressing 2004/08 and WS-Security 1.0. A request has a UsernameToken (PasswordText), "
    "a Timestamp, and an X.509 signature over both and over Body, Action, ReplyTo, MessageID and To. "
    "This is ISFU Portal's own reading of the specification, not an official WSDL."
)
# A schema keeps the errors of its last use, so threads must take turns.
_VALIDATING = Lock()


@dataclass(frozen=True)
class Part:
    """An element of a request or a response, without a namespace.

    One named like a schema of ``tsvd`` is a document of that schema.
    """

    name: str
    type: "str | tuple[Part, ...]" = "Text"
    is_optional: bool = False
    repeats: bool = False


@dataclass(frozen=True)
class Operation:
    name: str
    request: Part
    response: Part


@dataclass(frozen=True)
class Contract:
    name: str
    namespace: str
    operations: tuple[Operation, ...]

    def action(self, operation: Operation) -> str:
        return f"{self.namespace}/{self.name}Contract/{operation.name}"

    def wrap(self, part: Part, *children: Element) -> Element:
        wrapper = etree.Element(f"{{{self.namespace}}}{part.name}", nsmap={"t": self.namespace})
        wrapper.extend(children)
        return wrapper

    def operation_of(self, action: str, content: Element) -> Operation:
        """Return the operation for ``action``. Raises a ``Fault`` unless ``content`` is a valid request."""
        operation = next((each for each in self.operations if self.action(each) == action), None)
        if operation is None:
            raise Fault(faults.WRONG_ACTION.error(value=action), "a:ActionNotSupported")
        if content.tag != (expected := f"{{{self.namespace}}}{operation.request.name}"):
            raise Fault(faults.AGAINST_WSDL.error(reason=f"{content.tag!s} ≠ {expected}"))
        with _VALIDATING:
            if not self._validator.validate(content):
                raise Fault(faults.AGAINST_WSDL.error(reason=self._validator.error_log[0].message))
        return operation

    @cached_property
    def _validator(self) -> etree.XMLSchema:
        """The schema that checks requests. It skips the documents, as the findings of ``tsvd`` say more."""
        return etree.XMLSchema(self._schema(describes_documents=False))

    def _schema(self, *, describes_documents: bool) -> Element:
        # With the default namespace, the documents' own types need no prefix.
        nsmap = {None: self.namespace, "xs": _SCHEMA}
        schema = etree.Element(f"{{{_SCHEMA}}}schema", nsmap=nsmap, targetNamespace=self.namespace)
        schema.append(
            _XS.simpleType(_XS.restriction(_XS.maxLength(value="255"), base="xs:string"), name="Text")
        )
        types: dict[str | None, Element] = {}
        parts = [
            (each.request, each.response) if describes_documents else (each.request,)
            for each in self.operations
        ]
        for part in dict.fromkeys(chain.from_iterable(parts)):
            schema.append(_declaration(part, types if describes_documents else None))
        schema.extend(types.values())
        return schema

    def wsdl(self, address: str) -> bytes:
        nsmap = {"wsdl": _WSDL, "soap12": _BINDING, "tns": self.namespace}
        root = etree.Element(
            f"{{{_WSDL}}}definitions", nsmap=nsmap, name=self.name, targetNamespace=self.namespace
        )
        root.extend([_W.documentation(_NOTE), _W.types("SCHEMA"), *self._definitions(address)])
        # Moved in as an element, the schema would lose the default namespace that only its values use.
        schema = etree.tostring(self._schema(describes_documents=True), pretty_print=True)
        return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True).replace(
            b"SCHEMA", schema, 1
        )

    def _definitions(self, address: str) -> Iterator[Element]:
        port_type = _W.portType(name=f"{self.name}Contract")
        transport = _SOAP.binding(style="document", transport="http://schemas.xmlsoap.org/soap/http")
        binding = _W.binding(transport, name=f"{self.name}Binding", type=f"tns:{self.name}Contract")
        for each in self.operations:
            for suffix, part in (("Input", each.request), ("Output", each.response)):
                yield _W.message(
                    _W.part(name="parameters", element=f"tns:{part.name}"), name=each.name + suffix
                )
            messages = _W.input(message=f"tns:{each.name}Input"), _W.output(message=f"tns:{each.name}Output")
            port_type.append(_W.operation(*messages, name=each.name))
            bodies = _W.input(_SOAP.body(use="literal")), _W.output(_SOAP.body(use="literal"))
            binding.append(
                _W.operation(_SOAP.operation(soapAction=self.action(each)), *bodies, name=each.name)
            )
        yield from (port_type, binding)
        port = _W.port(
            _SOAP.address(location=address), name=f"{self.name}Port", binding=f"tns:{self.name}Binding"
        )
        yield _W.service(port, name=self.name)


def _declaration(part: Part, types: dict[str | None, Element] | None) -> Element:
    """Return the XSD declaration of a part, and add the types of the documents in it to ``types``.

    If ``types`` is None, the declaration lets any document pass.
    """
    if part.name in tsvd.SCHEMAS and types is None:
        element = _XS.any(processContents="skip")
    elif part.name in tsvd.SCHEMAS and types is not None:
        schema = etree.fromstring(tsvd.xsd(part.name), etree.XMLParser(remove_blank_text=True))
        types |= {each.get("name"): each for each in schema if str(each.tag).endswith("Type")}
        tag = tsvd.SCHEMAS[part.name].tag
        element = _XS.element(name=tag, type=tag)
    elif isinstance(part.type, str):
        element = _XS.element(name=part.name, type=part.type)
    else:
        members = (_declaration(child, types) for child in part.type)
        element = _XS.element(_XS.complexType(_XS.sequence(*members)), name=part.name)
    if part.is_optional:
        element.set("minOccurs", "0")
    if part.repeats:
        element.set("maxOccurs", "unbounded")
    return element


def document(xml: bytes) -> Element:
    """Parse a document that the hub wrote, to be put into a SOAP body."""
    return etree.fromstring(xml, etree.XMLParser(remove_blank_text=True))
