"""Saves an operator's billing settings."""

from collections.abc import Sequence

from billing.models import BillingSettings
from participants import audit
from participants.actors import Actor


def save(settings: BillingSettings, *, changed: Sequence[str], actor: Actor) -> None:
    """Save the settings and log the ``changed`` fields. The caller holds the operator's lock."""
    settings.save()
    if changed:
        values = "; ".join(f"{name} = {getattr(settings, name)}" for name in changed)
        audit.record(audit.Action.CHANGE, actor, [f"billing settings; {values}"])
