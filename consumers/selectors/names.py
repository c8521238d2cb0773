"""The name under which a consumer is shown at a point."""

from django.db.models import F, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Concat, NullIf, Trim

from consumers.models import ConsumerRecord


def announcers_record(prefix: str = "") -> QuerySet[ConsumerRecord]:
    """Return a subquery for the consumer record of the supplier that announced an assignment.

    Use it on assignments that the actor may see; ``prefix`` goes before their columns' names.

    A supplier sees only assignments that it announced, so this never gives it another's record.
    """
    return ConsumerRecord.unscoped.filter(
        consumer=OuterRef(f"{prefix}consumer_id"), participant=OuterRef(f"{prefix}supplier_id")
    )


def consumer_name(prefix: str = "", *, number: str = "consumer__number") -> Coalesce:
    """Return an expression for the consumer's name, as the assignment's supplier has it now.

    Without a name it gives the identification number.
    """
    names = announcers_record(prefix).values(whole=Trim(Concat("name", Value(" "), "first_name")))
    return Coalesce(NullIf(Subquery(names), Value("")), F(number))
