"""Each message format, declared once as data. Reading, writing and the XSD all follow it."""

from collections.abc import Mapping
from types import MappingProxyType

from tsvd.grammar.aperak import APERAK
from tsvd.grammar.invoic import INVOIC
from tsvd.grammar.mscons import MSCONS
from tsvd.grammar.renewables import ANY_STATEMENT, INVOICOKTE, STATEMENT_REQUEST
from tsvd.grammar.segments import Segment
from tsvd.grammar.utilmd import UTILMD

GRAMMARS: Mapping[str, Segment] = MappingProxyType(
    {root.tag: root for root in (INVOIC, MSCONS, UTILMD, APERAK)}
)
FORMATS = tuple(GRAMMARS)

# Every published schema by its name: the TŠVD's formats, and the renewables settlement's dialects of them.
SCHEMAS: Mapping[str, Segment] = MappingProxyType(
    {**GRAMMARS, "INVOIC-OZE": ANY_STATEMENT, "UTILMD-OZE": STATEMENT_REQUEST, INVOICOKTE.tag: INVOICOKTE}
)
