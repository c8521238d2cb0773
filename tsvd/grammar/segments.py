"""What a grammar is made of: segments, and the uses of one segment inside another."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import NamedTuple

from tsvd.findings import Cause
from tsvd.grammar.fields import Field, Refinement


@dataclass(frozen=True, eq=False)
class Use:
    """A place where a segment may stand, from ``least`` to ``most`` times."""

    segment: "Segment"
    least: int = 1
    most: int = 1
    _: KW_ONLY
    # Qualifiers that must occur here.
    needs: tuple[str, ...] = ()
    # No qualifier may occur twice.
    distinct: bool = False
    # For a segment that has two places in its parent: what the writer calls this one.
    label: str = ""


class Member(NamedTuple):
    """What an element name means inside a segment, and the first and last position it may take."""

    definition: "Field | Segment"
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Segment:
    """A segment of a grammar: its fields, then its child segments.

    The first field is the qualifier: it tells segments of one tag apart.
    """

    tag: str
    fields: tuple[Field, ...] = ()
    uses: tuple[Use, ...] = ()
    _: KW_ONLY
    # By qualifier, the cause to report in place of the usual one when the segment is missing.
    when_missing: Mapping[str, Cause] = field(default_factory=dict)
    # For a mandatory segment whose fields only some transactions fill in.
    may_be_empty: bool = False

    @cached_property
    def members(self) -> Mapping[str, Member]:
        members = {
            name: Member(each, position, position)
            for position, each in enumerate(self.fields)
            for name in (each.name, *each.aliases)
        }
        for position, use in enumerate(self.uses, start=len(self.fields)):
            earlier = members.get(use.segment.tag)
            members[use.segment.tag] = Member(use.segment, earlier.first if earlier else position, position)
        return members

    @cached_property
    def children(self) -> Mapping[str, Use]:
        """The uses of child segments by tag. Several uses of one segment are merged into one."""
        children: dict[str, Use] = {}
        for use in self.uses:
            if other := children.get(use.segment.tag):
                least, most, needs = other.least + use.least, other.most + use.most, other.needs + use.needs
                use = Use(use.segment, least, most, needs=needs)
            children[use.segment.tag] = use
        return children

    @cached_property
    def required_children(self) -> tuple[Use, ...]:
        return tuple(use for use in self.children.values() if use.least)

    @cached_property
    def required_fields(self) -> frozenset[str]:
        return frozenset(each.name for each in self.fields if each.required)

    @cached_property
    def refinements(self) -> tuple[tuple[str, Refinement], ...]:
        return tuple((each.name, each.refinement) for each in self.fields if each.refinement)

    @cached_property
    def qualifier(self) -> str:
        return self.fields[0].name if self.fields else ""
