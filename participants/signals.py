"""Puts logins and changes of rights and billing details into the audit log, whatever makes them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from allauth.mfa import signals as mfa_signals
from allauth.mfa.models import Authenticator
from django.contrib.auth import signals as auth_signals
from django.contrib.auth.models import Group
from django.db import models
from django.db.models import signals

from participants import audit
from participants.audit import Action
from participants.models import (
    AuditEntry,
    Authority,
    BillingDetails,
    Certificate,
    Membership,
    Participant,
    ServiceAccount,
    User,
)
from participants.roles import MarketRole

_BEFORE = "_audited_before"
# Without their former value, nobody could tell whose the earlier entries are, or where mail or money went.
_WITH_FORMER_VALUE = ("username", "email", "iban")
_TOTP_SENTENCES = {
    "added": "Codes from an app (TOTP) were turned on for {}.",
    "removed": "Codes from an app (TOTP) were turned off for {}.",
}


def watch(
    model: type[models.Model],
    fields: Sequence[str],
    *,
    seen_by: Callable[[Any], Iterable[int]],
    action: AuditEntry.Action = Action.RIGHTS,
    named: Callable[[Any], str] = str,
    sentences: Mapping[str, str] | None = None,
) -> None:
    """Records each row that is added or removed, and each change of ``fields``. Passwords are not shown.

    ``sentences`` replace the list of values for the events "added" and "removed". ``{}`` is the row's name.
    """

    kind = (model._meta.concrete_model or model)._meta.model_name

    def note(row: models.Model, event: str, values: Iterable[str]) -> None:
        if sentences and event in sentences:
            subject = sentences[event].format(named(row))
        else:
            subject = "; ".join([f"{kind} {named(row)} {event}", *values])
        audit.record_change(action, seen_by(row), subject)

    def shown(row: models.Model, name: str, former: Any = None) -> str:
        text = name if "password" in name else f"{name} = {getattr(row, name)}"
        return f"{text} (was {former})" if former and name in _WITH_FORMER_VALUE else text

    def before_save(instance: models.Model, update_fields: Any, **_signal: Any) -> None:
        is_touched = instance.pk and (update_fields is None or not set(fields).isdisjoint(update_fields))
        stored = model._base_manager.filter(pk=instance.pk).values(*fields).first() if is_touched else None
        setattr(instance, _BEFORE, stored or {})

    def after_save(instance: models.Model, created: bool, **_signal: Any) -> None:
        before = getattr(instance, _BEFORE)
        if created:
            note(instance, "added", (shown(instance, name) for name in fields if getattr(instance, name)))
        elif changed := [name for name, value in before.items() if getattr(instance, name) != value]:
            note(instance, "changed", (shown(instance, name, before[name]) for name in changed))

    def before_delete(instance: models.Model, **_signal: Any) -> None:
        note(instance, "removed", ())

    signals.pre_save.connect(before_save, sender=model, weak=False)
    signals.post_save.connect(after_save, sender=model, weak=False)
    signals.pre_delete.connect(before_delete, sender=model, weak=False)


def watch_billing_details(model: type[BillingDetails]) -> None:
    """Record the changes of billing details. A proxy sends signals of its own, so it needs a call too."""

    def seen_by(row: BillingDetails) -> list[int]:
        # An entry would keep a participant that was added by mistake, and has no users, from being deleted.
        return [row.participant_id] if row.participant.memberships.exists() else []

    fields = [field.attname for field in model._meta.concrete_fields if not field.primary_key]
    watch(model, fields, seen_by=seen_by, action=Action.CHANGE)


def connect() -> None:
    def of_its_user(row: Any) -> list[int]:
        return audit.participants_of(row.user)

    watch(
        User,
        ("username", "email", "password", "is_active", "is_staff", "is_superuser"),
        seen_by=audit.participants_of,
    )
    watch(Membership, ("user_id", "participant_id", "role"), seen_by=lambda row: [row.participant_id])
    watch(Certificate, ("fingerprint",), seen_by=of_its_user)
    watch(ServiceAccount, ("password_digest", "networks", "mail_address"), seen_by=of_its_user)
    watch(
        Authenticator,
        ("type", "user_id"),
        seen_by=of_its_user,
        named=lambda row: f"{row.user}",
        sentences=_TOTP_SENTENCES,
    )
    watch(Authority, ("fingerprint", "is_trusted", "list_url"), seen_by=lambda row: [])
    # Naming the participant itself would keep one that was added by mistake from being deleted.
    watch(Participant, ("is_active", *MarketRole.values), seen_by=lambda row: [])
    watch_billing_details(BillingDetails)
    for relation in (User.groups, User.user_permissions, Group.permissions):
        signals.m2m_changed.connect(_permissions_changed, sender=relation.through)
    auth_signals.user_logged_in.connect(_logged_in)
    auth_signals.user_logged_out.connect(_logged_out)
    auth_signals.user_login_failed.connect(_login_failed)
    mfa_signals.authentication_failed.connect(_code_failed)


def _permissions_changed(
    instance: Any, action: str, model: Any, pk_set: set[int] | None, **_signal: Any
) -> None:
    if action.startswith("post_") and pk_set != set():
        names = ", ".join(map(str, model.objects.filter(pk__in=pk_set or ())))
        change = f"{action.removeprefix('post_')} {model._meta.model_name} {names}"
        audit.record_change(Action.RIGHTS, [], f"{instance._meta.model_name} {instance} changed; {change}")


def _logged_in(user: User, **_signal: Any) -> None:
    audit.record_of_user(Action.LOGIN, user)


def _logged_out(user: User | None, **_signal: Any) -> None:
    if user:
        audit.record_of_user(Action.LOGOUT, user)


def _login_failed(credentials: dict[str, Any], **_signal: Any) -> None:
    # An unknown name is left out: it may be a password that was typed into the wrong field.
    if user := User.objects.filter(username__iexact=credentials.get("username", "")).first():
        audit.record_of_user(Action.REFUSAL, user, "password")
    else:
        audit.record_change(Action.REFUSAL, [], "unknown user")


def _code_failed(user: User, **_signal: Any) -> None:
    audit.record_of_user(Action.REFUSAL, user, "TOTP code")
