"""The errors and warnings about a meter's register, by itself and beside the others."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from consumers.models import MeteringPoint
from consumers.services.plans import day_in_words
from participants.actors import Actor
from spreadsheets.columns import Row
from tariffs.models import MeterRegister
from tariffs.selectors.meters import latest_states
from tariffs.services.point_plans import number_in_words
from tsvd import Cause, Finding

NO_LAST_DAY = Cause(
    "meter-closing-without-last-day",
    "107",
    en="A closing state belongs to a removed meter. Give its last day too, or leave the state empty.",
    sk="Konečný stav patrí k demontovanému elektromeru. Uveďte aj jeho posledný deň alebo stav vymažte.",
)
NO_CLOSING = Cause(
    "meter-last-day-without-closing",
    "107",
    en="A removed meter needs its closing state. Give it, or leave the last day empty.",
    sk="Pri demontovanom elektromere treba konečný stav. Uveďte ho alebo vymažte posledný deň.",
)
ENDS_BEFORE_START = Cause(
    "meter-ends-before-it-starts",
    "116",
    en="The meter's last day cannot be before its first, {day}.",
    sk="Posledný deň elektromera nemôže byť pred jeho prvým dňom, {day}.",
)
TOO_MANY_DIGITS = Cause(
    "meter-state-exceeds-dial",
    "100",
    en="The state {state} does not fit the dial (number of digits: {digits}). Check both.",
    sk="Stav {state} sa nezmestí na číselník (počet číslic: {digits}). Skontrolujte oba údaje.",
)
BELOW_OPENING = Cause(
    "meter-closing-below-opening",
    "100",
    en="The closing state {closing} is below the opening one, {opening}. "
    "Check both; if the register ran over, give the number of its digits.",
    sk="Konečný stav {closing} je nižší ako počiatočný ({opening}). "
    "Skontrolujte oba; ak sa register pretočil, uveďte počet jeho číslic.",
)
RAN_OVER = Cause(
    "meter-ran-over",
    "100",
    en="The closing state {closing} is below the opening one, {opening}. "
    "That is right only if the register ran over.",
    sk="Konečný stav {closing} je nižší ako počiatočný ({opening}). "
    "Správne je to, len ak sa register pretočil.",
)
UNMETERED = Cause(
    "meter-at-unmetered-point",
    "100",
    en="This OOM is marked as unmetered. If it has a meter, change that in its details.",
    sk="Toto OOM je označené ako nemeraný odber. Ak má elektromer, zmeňte to v jeho údajoch.",
)
AT_TWO_POINTS = Cause(
    "meter-at-two-points",
    "118",
    en="On {day}, the meter {meter} is at the OOM {point} too. Check its number, or give its last day there.",
    sk="Elektromer {meter} je {day} aj na OOM {point}. "
    "Skontrolujte jeho číslo alebo tam uveďte jeho posledný deň.",
)
FITTED_TWICE = Cause(
    "meter-fitted-twice",
    "118",
    en="The OOM already has the register {register} of the meter {meter} from {day}. "
    "To change it, give that first day; to fit it anew, give its last day first.",
    sk="OOM už má register {register} elektromera {meter} od {day}. "
    "Ak ho meníte, uveďte tento prvý deň; ak ho osádzate znova, uveďte najprv jeho posledný deň.",
)
TWO_METERS = Cause(
    "meter-beside-another",
    "118",
    en="On {day}, the meter {meter} measures the register {register} of this OOM too, and both count. "
    "After an exchange, the old meter's last day is the day before the new one's first.",
    sk="Register {register} tohto OOM meria {day} aj elektromer {meter} a započítajú sa oba. "
    "Pri výmene je posledným dňom starého elektromera deň pred prvým dňom nového.",
)
ALREADY_THERE = Cause(
    "meter-already-there",
    "118",
    en="The OOM already has this register of this meter from that day, with other values. Correct that one.",
    sk="OOM už má tento register tohto elektromera od rovnakého dňa, s inými údajmi. Opravte ten.",
)
READ_LATER = Cause(
    "meter-read-after-last-day",
    "116",
    en="Readings of this meter have been sent up to {day}. Check its last day; if it is right, they will "
    "have to be corrected.",
    sk="Odpočty tohto elektromera sú odoslané až do {day}. Skontrolujte jeho posledný deň; ak je správny, "
    "bude ich treba opraviť.",
)
BELOW_LATEST = Cause(
    "meter-closing-below-latest",
    "100",
    en="The closing state {closing} is below {latest}, which was read on {day}. Check it.",
    sk="Konečný stav {closing} je nižší ako {latest}, odčítaný {day}. Skontrolujte ho.",
)


class Fitted(NamedTuple):
    """A register at the OOM with the EIC ``point``. ``row`` is the one that adds or changes it, if any."""

    point: str
    register: MeterRegister
    row: Row | None = None


def of_register(register: MeterRegister, row: Row, point: MeteringPoint) -> Iterator[Finding]:
    """Yield what is wrong with the register that ``row`` gives."""
    opening, closing, digits = register.opening, register.closing, register.digits
    if register.end_date is None and closing is not None:
        yield NO_LAST_DAY.error(row.place("last_date"))
    if register.end_date and closing is None:
        yield NO_CLOSING.error(row.place("closing"))
    if register.end_date and register.end_date <= register.start_date:
        yield ENDS_BEFORE_START.error(row.place("last_date"), day=day_in_words(register.start_date))
    for name, state in (("opening", opening), ("closing", closing)):
        if digits and state is not None and state >= 10**digits:
            yield TOO_MANY_DIGITS.error(row.place(name), state=number_in_words(state), digits=digits)
    if opening is not None and closing is not None and closing < opening:
        report = RAN_OVER.warning if digits else BELOW_OPENING.error
        yield report(row.place("closing"), opening=number_in_words(opening), closing=number_in_words(closing))
    if point.is_unmetered and register.end_date is None:
        yield UNMETERED.warning(row.place("point"))


def against_readings(taken_out: Sequence[Fitted], *, actor: Actor) -> Iterator[Finding]:
    """Warn where a register's last day or closing state goes against the readings already sent."""
    states = latest_states(actor, {each.point for each in taken_out}) if taken_out else {}
    for point, register, row in taken_out:
        state = states.get((point, register.meter, register.register))
        if not (row and state and state.day >= register.start_date):
            continue
        day, closing = day_in_words(state.day), row.values["closing"]
        if not register.covers(state.day):
            yield READ_LATER.warning(row.place("last_date"), day=day)
        elif closing < state.value:
            states_in_words = {"closing": number_in_words(closing), "latest": number_in_words(state.value)}
            yield BELOW_LATEST.warning(row.place("closing"), day=day, **states_in_words)


def of_neighbours(fitted: Sequence[Fitted]) -> Iterator[Finding]:
    """Yield the findings about registers that share days with another of their meter or of their OOM."""
    for row, (point, other, _), day in _overlaps(fitted, "register.meter"):
        if point != row.values["point"]:
            yield AT_TWO_POINTS.error(row.place("meter"), meter=other.meter, point=point, day=day)
    for row, (_, other, _), _ in _overlaps(fitted, "point", "register.meter", "register.register"):
        since = day_in_words(other.start_date)
        yield FITTED_TWICE.error(
            row.place("start_date"), meter=other.meter, register=other.register, day=since
        )
    for row, (_, other, _), day in _overlaps(fitted, "point", "register.register"):
        if other.meter != row.values["meter"]:
            yield TWO_METERS.warning(row.place("meter"), meter=other.meter, register=other.register, day=day)


def _overlaps(fitted: Iterable[Fitted], *alike: str) -> Iterator[tuple[Row, Fitted, str]]:
    """Yield each row whose register shares days with another, with that one and the first such day.

    A register is compared with the longest-lasting earlier one that has the same ``alike`` attributes.
    """
    group_of = attrgetter(*alike)
    longest: dict[object, Fitted] = {}
    for later in sorted(fitted, key=attrgetter("register.start_date")):
        group, day = group_of(later), later.register.start_date
        earlier = longest.setdefault(group, later)
        if earlier is not later and earlier.register.covers(day):
            if later.row:
                yield later.row, earlier, day_in_words(day)
            elif earlier.row:
                yield earlier.row, later, day_in_words(day)
        longest[group] = max(earlier, later, key=lambda each: each.register.end_date or date.max)
