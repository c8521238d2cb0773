"""Writes price lists. Each change is made under the operator's lock, and audited with its prices."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from code_lists.selectors import code_book
from core.bulk import among
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from tariffs.models import TariffItem, TariffVersion, Terms
from tariffs.price_lists.changes import VersionChange, findings_of, version_changes
from tariffs.price_lists.rows import NamedVersion, cells_of, code_of
from tariffs.price_lists.versions import version_from, version_on
from tariffs.pricing.inputs import Version
from tariffs.selectors.prices import price_list
from tariffs.services.locking import lock_operator
from tsvd import Finding, InvalidInputError, has_errors

# Its receivers get ``operator`` and the tariffs' ``names``, and run in the transaction of the change.
prices_changed = Signal()


class TariffInUseError(Exception):
    """The tariff's last version cannot be deleted. The text is for the user."""


@dataclass(frozen=True)
class Checked:
    changes: list[VersionChange]
    findings: list[Finding]


def check(*, actor: Actor, versions: Sequence[NamedVersion]) -> Checked:
    """Return what saving the versions would change, and what is wrong with them."""
    stored = price_list(actor.participant)
    changes = version_changes(versions, stored)
    return Checked(changes, findings_of(changes, stored, code_book(actor.participant.eic)))


@transaction.atomic
def save(*, actor: Actor, versions: Sequence[NamedVersion]) -> Checked:
    """Store each version in place of its tariff's version of the same day, or none if one has an error."""
    lock_operator(actor)
    checked = check(actor=actor, versions=versions)
    if not has_errors(checked.findings):
        _write(actor, [change for change in checked.changes if not change.is_unchanged])
    return checked


@transaction.atomic
def move(*, actor: Actor, named: NamedVersion, former_day: date) -> Checked:
    """Store the version in place of the one that began on ``former_day``."""
    checked = save(actor=actor, versions=[named])
    if former_day != named.version.start_date and not has_errors(checked.findings):
        delete(actor=actor, name=named.name, start_date=former_day)
    return checked


@transaction.atomic
def delete(*, actor: Actor, name: str, start_date: date) -> None:
    """Delete a version, so that the one before it lasts on."""
    lock_operator(actor)
    versions = price_list(actor.participant).get(name, ())
    if (version := version_from(versions, start_date)) is None:
        return
    if len(versions) == 1 and Terms.visible_to(actor).filter(tariff=name).exists():
        raise TariffInUseError(
            _("The tariff %(name)s is in the terms of some OOM, so its only version cannot be deleted.")
            % {"name": name}
        )
    TariffVersion.objects.filter(operator=actor.participant, name=name, start_date=start_date).delete()
    _audit(actor, name, start_date, old=version, new=None)
    prices_changed.send(None, operator=actor.participant, names={name})


@transaction.atomic
def start_versions(*, actor: Actor, day: date) -> list[str]:
    """Give each tariff a version from the day, with the prices in force then, and return their names.

    A tariff that has such a version already, or begins later, is left alone.
    """
    lock_operator(actor)
    in_force = {name: version_on(own, day) for name, own in price_list(actor.participant).items()}
    versions = [
        NamedVersion(name, Version(day, version.items))
        for name, version in in_force.items()
        if version and version.start_date != day
    ]
    return _save_or_raise(actor, versions)


@transaction.atomic
def copy(*, actor: Actor, source: Participant, names: Iterable[str]) -> list[str]:
    """Copy these tariffs of another operator with all their versions, and return the names of those copied.

    A tariff that the actor's operator has already is left alone.
    """
    lock_operator(actor)
    wanted = set(names) - price_list(actor.participant).keys()
    versions = [
        NamedVersion(name, version)
        for name, own in price_list(source).items()
        if name in wanted
        for version in own
    ]
    return _save_or_raise(actor, versions)


def _save_or_raise(actor: Actor, versions: Sequence[NamedVersion]) -> list[str]:
    if errors := [each for each in save(actor=actor, versions=versions).findings if each.is_error]:
        raise InvalidInputError(*errors)
    return sorted({named.name for named in versions})


def _write(actor: Actor, changes: Sequence[VersionChange]) -> None:
    operator = actor.participant
    versions = {(each.named.name, each.named.version.start_date): each.named.version for each in changes}
    stored = TariffVersion.objects.filter(operator=operator)
    replaced = [row.pk for row in stored if (row.name, row.start_date) in versions]
    stored.filter(pk__in=among(replaced)).delete()
    rows = TariffVersion.objects.bulk_create(
        TariffVersion(operator=operator, name=name, start_date=day) for name, day in versions
    )
    TariffItem.objects.bulk_create(
        TariffItem(version=row, **asdict(item))
        for row in rows
        for item in versions[row.name, row.start_date].items
    )
    for change in changes:
        named = change.named
        _audit(actor, named.name, named.version.start_date, old=change.replaced, new=named.version)
    prices_changed.send(None, operator=operator, names={name for name, _day in versions})


def _audit(actor: Actor, name: str, day: date, *, old: Version | None, new: Version | None) -> None:
    audit.record(audit.Action.CHANGE, actor, [f"tariff {name} {day}: {_in_full(old)} → {_in_full(new)}"])


def _in_full(version: Version | None) -> str:
    if version is None:
        return "–"
    pattern = "{code} {basis} {register} {price:f} €/{unit} {vat_rate:f} %"
    texts = (pattern.format(code=code_of(item), **cells_of(item)) for item in version.items)
    return "; ".join(" ".join(text.split()) for text in texts)
