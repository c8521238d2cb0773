"""The name under which a consumer is shown at a point."""

from django.db.models import F, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Concat, NullIf, Trim

from consumers.models import ConsumerRecord


def announcers_record(prefix: str = "") -> QuerySet[ConsumerRecord]:
    """A subquery for assignments that the actor may see; ``prefix`` goes before their columns' names.

    A supplier sees only assignments that it announced, so this never gives it another's record.
    """
    return ConsumerRecord.unscoped.filter(
        consumer=OuterRef(f"{prefix}consumer_id"), participant=OuterRef(f"{prefix}supplier_id")
    )


def consumer_name(prefix: str = "", *, number: str = "consumer__number") -> Coalesce:
    """As the assignment's supplier has it now, or else the identification number."""
    names = announcers_record(prefix).values(whole=Trim(Concat("name", Value(" "), "first_name")))
    return Coalesce(NullIf(Subquery(names), Value("")), F(number))
