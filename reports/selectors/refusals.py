"""What the hub refused, by cause. Receipts and uploads come with the same names for their columns."""

from typing import Any

from django.db.models import Count, F, Max, QuerySet, TextField, Value
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from gateway.models import Receipt
from participants.actors import Actor
from reports.months import within
from reports.selectors.counted import counted_upload_findings, sees_whole_market
from tsvd import Period

UPLOAD = "upload"

_COLUMNS = ("source", "refused_id", "refused_at", "party", "subject", "cause")


def _finding(path: str, language: str) -> dict[str, Cast]:
    text = "en" if language.startswith("en") else "sk"
    keys = {"cause": "cause", "code": "code", "text": f"text__{text}"}
    # Without the cast, a filter would take the value that it is compared with for JSON.
    return {name: Cast(KT(f"{path}__{key}"), TextField()) for name, key in keys.items()}


def refused(actor: Actor, span: Period, *, language: str) -> list[QuerySet[Any]]:
    """Return two querysets: refused receipts, each with its first error, and every error of an upload."""
    receipts = Receipt.visible_to(actor).filter(state=Receipt.State.REFUSED, **within("received_at", span))
    if not sees_whole_market(actor):
        receipts = receipts.filter(role__in=[*actor.kindred_roles, ""])
    errors = counted_upload_findings(actor).filter(
        job__error_count__gt=0, stored__severity="error", **within("job__created_at", span)
    )
    return [
        receipts.annotate(
            source=F("channel"),
            refused_id=F("pk"),
            refused_at=F("received_at"),
            party=F("participant__name"),
            subject=F("title"),
            **_finding("stored_findings__0", language),
        ),
        errors.annotate(
            source=Value(UPLOAD),
            refused_id=F("job"),
            refused_at=F("job__created_at"),
            party=F("job__participant__name"),
            subject=F("job__name"),
            **_finding("stored", language),
        ),
    ]


def by_cause(sources: list[QuerySet[Any]]) -> list[dict[str, Any]]:
    """Count refusals by source and cause, the commonest first. An upload counts once for each cause."""
    groups = (
        rows.order_by()
        .values("source", "cause")
        .annotate(count=Count("refused_id", distinct=True), aperak_code=Max("code"), example=Max("text"))
        for rows in sources
    )
    return sorted(
        (row for rows in groups for row in rows), key=lambda row: (-row["count"], row["cause"] or "")
    )


def listed(sources: list[QuerySet[Any]]) -> QuerySet[Any]:
    """Return a row for each refusal that ``by_cause`` counts, the latest first."""
    first, *others = (
        rows.order_by().values(*_COLUMNS).annotate(aperak_code=Max("code"), example=Max("text"))
        for rows in sources
    )
    together: QuerySet[Any] = first.union(*others, all=True)
    return together.order_by("-refused_at", "source", "refused_id", "cause")
