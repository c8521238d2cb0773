"""Gives documents their numbers from the operator's patterns, such as ``F{YYYY}{MM}{NNNNN}``.

A pattern with a day's year and month filled in is a *series*, and each series counts from 1.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from billing.models import BillingSettings, NumberSequence
from core.bulk import among
from messages_app.models import Message
from messages_app.services import intake
from messages_app.workbooks.layouts import CODE_LENGTH
from participants.actors import Actor
from tariffs.services.locking import lock_operator

_DATE_FORMATS = {"{YYYY}": "%Y", "{YY}": "%y", "{MM}": "%m"}
_SERIAL = re.compile(r"\{(N+)\}")
_PLAIN_TEXT = re.compile(r"[A-Za-z0-9][A-Za-z0-9./_-]*")
# A serial that outgrows its places gets longer, so a pattern must leave room for this many digits.
_SERIAL_ROOM = 9
# As many numbers as one query looks up.
_LOOK_AHEAD = 2_000


def validate_pattern(pattern: str) -> None:
    """Raise ``ValidationError`` unless the pattern gives usable document numbers."""
    if len(_SERIAL.findall(pattern)) != 1:
        raise ValidationError(_("The pattern needs exactly one serial number, such as {NNNNN}."))
    if not _PLAIN_TEXT.fullmatch(example(pattern, date.max)):
        raise ValidationError(
            _(
                "Besides {YYYY}, {YY}, {MM} and the serial number, use only letters without diacritics, "
                "digits and the signs - / . _ and do not begin with a sign."
            )
        )
    if len(example(pattern, date.max, serial=10**_SERIAL_ROOM - 1)) > CODE_LENGTH:
        raise ValidationError(
            _("The pattern is too long. A document number has at most %(limit)s characters.")
            % {"limit": CODE_LENGTH}
        )


def example(pattern: str, day: date, *, serial: int = 1) -> str:
    """Return the number that the pattern gives to this serial, for a period that ends on ``day``."""
    return _Series.named(_series_name(pattern, day)).number(serial)


def _series_name(pattern: str, day: date) -> str:
    for placeholder, date_format in _DATE_FORMATS.items():
        pattern = pattern.replace(placeholder, day.strftime(date_format))
    return pattern


@dataclass(slots=True)
class _Series:
    prefix: str
    places: int
    suffix: str
    stored_serial: int = 0
    last_serial: int = 0
    # The serials that were last looked up, and the numbers among them that messages have.
    looked_up: range = range(0)
    in_use: set[str] = field(default_factory=set)

    @classmethod
    def named(cls, name: str, stored_serial: int = 0) -> Self:
        prefix, places, suffix = _SERIAL.split(name)
        return cls(prefix, len(places), suffix, stored_serial, stored_serial)

    def number(self, serial: int) -> str:
        return f"{self.prefix}{serial:0{self.places}}{self.suffix}"

    def has_given(self, number: str) -> bool:
        digits = number.removeprefix(self.prefix).removesuffix(self.suffix)
        return digits.isdigit() and 0 < int(digits) <= self.last_serial and self.number(int(digits)) == number


class Numbers:
    """The next document numbers of the actor's operator. Nothing is used up until ``save``.

    A preview makes one with ``Numbers(actor)`` and never saves it. Sending gets the same numbers from
    ``Numbers.locked(actor)``, and saves them in the transaction that stores the messages.
    """

    def __init__(self, actor: Actor) -> None:
        self._actor = actor
        self._settings = BillingSettings.of(actor)
        self._is_locked = False
        self._series = {
            row.series: _Series.named(row.series, row.last_serial) for row in NumberSequence.visible_to(actor)
        }
        self._of_month: dict[tuple[str, int, int], _Series] = {}

    @classmethod
    def locked(cls, actor: Actor) -> Self:
        """Return the numbers under the operator's locks, which hold until the transaction ends.

        One keeps its prices, terms, meters and settings as they are, and the other its messages. Whoever
        needs both takes them in this order.
        """
        lock_operator(actor)
        intake.lock_outbox(actor.participant)
        numbers = cls(actor)
        numbers._is_locked = True
        return numbers

    def for_invoice(self, last_date: date) -> str:
        """Return the next number for an invoice or its amendment, whose period ends on ``last_date``."""
        return self._next(self._settings.invoice_pattern, last_date)

    def for_readings(self, last_date: date) -> str:
        """Return the next number for readings, their amendment or quarter-hours."""
        return self._next(self._settings.readings_pattern, last_date)

    def position(self) -> dict[str, int]:
        """Return how far each series has come, for ``rewind``."""
        return {name: series.last_serial for name, series in self._series.items()}

    def rewind(self, position: dict[str, int]) -> None:
        """Take back the numbers given since ``position``, because their messages will not be sent."""
        for name, series in self._series.items():
            series.last_serial = position.get(name, series.stored_serial)

    def save(self) -> None:
        """Use up the numbers given so far."""
        if not (self._is_locked and transaction.get_connection().in_atomic_block):
            raise RuntimeError("Only numbers from Numbers.locked can be saved, and only in its transaction.")
        for name, series in self._series.items():
            if series.last_serial != series.stored_serial:
                NumberSequence.visible_to(self._actor).update_or_create(
                    operator=self._actor.participant,
                    series=name,
                    defaults={"last_serial": series.last_serial},
                )
                series.stored_serial = series.last_serial

    def _next(self, pattern: str, day: date) -> str:
        key = (pattern, day.year, day.month)
        if key not in self._of_month:
            name = _series_name(pattern, day)
            self._of_month[key] = self._series.setdefault(name, _Series.named(name))
        series = self._of_month[key]
        while True:
            series.last_serial += 1
            if series.last_serial not in series.looked_up:
                self._look_ahead(series)
            number = series.number(series.last_serial)
            # Two patterns can spell one number: F1{NN} and F{NNN} both have F101.
            others = (each for each in self._series.values() if each is not series)
            if number not in series.in_use and not any(each.has_given(number) for each in others):
                return number

    def _look_ahead(self, series: _Series) -> None:
        series.looked_up = range(series.last_serial, series.last_serial + _LOOK_AHEAD)
        sent = Message.unscoped.filter(
            sender=self._actor.participant, access_ref__in=among(map(series.number, series.looked_up))
        )
        series.in_use = set(sent.values_list("access_ref", flat=True))
