"""Each message format, declared once as data. Reading, writing and the XSD all follow it."""

from collections.abc import Mapping
from types import MappingProxyType

from tsvd.grammar.aperak import APERAK
from tsvd.grammar.invoic import INVOIC
from tsvd.grammar.mscons import MSCONS
from tsvd.grammar.segments import Segment
from tsvd.grammar.utilmd import UTILMD

GRAMMARS: Mapping[str, Segment] = MappingProxyType(
    {root.tag: root for root in (INVOIC, MSCONS, UTILMD, APERAK)}
)
FORMATS = tuple(GRAMMARS)
