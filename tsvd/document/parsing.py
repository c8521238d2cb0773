"""Parses XML safely, with entities, DTDs and network access turned off."""

from lxml import etree

from tsvd import causes
from tsvd.document.markup import most_nodes
from tsvd.findings import InvalidInputError, Place
from tsvd.grammar import FORMATS
from tsvd.grammar.renewables import INVOICOKTE, STATEMENTS
from tsvd.transactions import Code

Element = etree._Element

# The limit for anything that is read, such as a stored message or a page of statements.
MOST_NODES = 5_000_000
# Reading takes 400 bytes a node, and a worker has 1 GB.
MOST_NODES_OF_A_NEW_MESSAGE = 1_700_000

_ENCODING_ERRORS = (etree.ErrorTypes.ERR_INVALID_ENCODING, etree.ErrorTypes.ERR_UNSUPPORTED_ENCODING)
# libxml2's XML_ERR_RESOURCE_LIMIT.
_RESOURCE_LIMIT = 114


def check_size(data: bytes, *, most: int = MOST_NODES_OF_A_NEW_MESSAGE) -> None:
    """Raise ``InvalidInputError`` if the XML may have too many elements and attributes. Nothing is parsed."""
    if len(data) > most and most_nodes(data) > most:
        raise InvalidInputError(causes.TOO_MANY_NODES.error(Place(line=1), most=most))


def parse(data: bytes) -> Element:
    """Parse a document of a known format and return its root.

    Comments and CDATA leave only the text that XML says they mean.
    """
    check_size(data, most=MOST_NODES)
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = causes.WRONG_ENCODING if error.code in _ENCODING_ERRORS else causes.NOT_XML
        if error.code == _RESOURCE_LIMIT:
            cause = causes.BEYOND_PARSER
        raise InvalidInputError(cause.error(Place(line=error.lineno or 1), reason=error.msg)) from error
    if root.getroottree().docinfo.internalDTD is not None:
        raise InvalidInputError(causes.DOCTYPE.error(Place(line=1)))
    if (name := format_of(root)) not in (*FORMATS, INVOICOKTE.tag):
        raise InvalidInputError(
            causes.UNKNOWN_FORMAT.error(place_of(root), name=name, allowed=", ".join(FORMATS))
        )
    return root


def format_of(root: Element) -> str:
    return str(root.tag).rpartition("}")[2]


def code_of(root: Element) -> str:
    return (root.findtext("{*}BGM/{*}NAME") or "").strip()


def dialect_of(root: Element) -> str:
    """Return the name of the schema that the document follows.

    A request for statements is known by its flow, or else by its last day.
    """
    name = format_of(root)
    if name == "UTILMD" and code_of(root) == Code.REQUEST:
        flow = (root.findtext("{*}IDE/{*}AGR/{*}AGREE_TYPE") or "").strip()
        has_last_day = any((each.text or "").strip() == "93" for each in root.iterfind("{*}IDE/{*}DTM/*"))
        return f"{name}-OZE" if flow.startswith("E-10") or has_last_day else name
    return f"{name}-OZE" if name == "INVOIC" and code_of(root) in STATEMENTS else name


def drop_namespace(root: Element) -> None:
    """Takes the root's namespace off every element that is in it."""
    if namespace := str(root.tag).removesuffix(format_of(root)):
        for element in root.iter():
            if str(element.tag).startswith(namespace):
                element.tag = str(element.tag).removeprefix(namespace)


def place_of(element: Element) -> Place:
    return Place(path=element.getroottree().getpath(element), line=element.sourceline)
