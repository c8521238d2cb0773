"""What can be wrong with a meter state, or with the readings that follow from it."""

from dataclasses import replace
from decimal import Decimal

from messages_app.workbooks.parts import in_words
from tsvd import Cause, Finding, Severity, Text


def a_number(value: Decimal) -> Text:
    return in_words(value.normalize())


def as_warning(finding: Finding) -> Finding:
    return replace(finding, severity=Severity.WARNING)


NOT_IDENTIFIED = Cause(
    "state-not-identified",
    "107",
    en="The row does not say whose state it is. Fill in the meter number, or the OOM's EIC or name.",
    sk="Z riadka nie je zrejmé, komu stav patrí. Vyplňte číslo elektromera, EIC OOM alebo názov OOM.",
)
UNKNOWN_METER = Cause(
    "state-unknown-meter",
    "100",
    en="None of your OOM has meter {meter}. Check the number, or add the meter on its OOM's page.",
    sk="Elektromer {meter} nie je na žiadnom z vašich OOM. Skontrolujte číslo alebo elektromer pridajte "
    "na stránke jeho OOM.",
)
UNKNOWN_POINT = Cause(
    "state-unknown-point",
    "100",
    en="You have no OOM “{point}”. Check its EIC or name.",
    sk="OOM „{point}“ nie je medzi vašimi OOM. Skontrolujte jeho EIC alebo názov.",
)
SEVERAL_POINTS = Cause(
    "state-several-points",
    "100",
    en="“{value}” fits several OOM: {points}. Give the OOM's EIC too.",
    sk="Údaju „{value}“ zodpovedá viac OOM: {points}. Uveďte aj EIC OOM.",
)
METER_ELSEWHERE = Cause(
    "state-meter-elsewhere",
    "100",
    en="Meter {meter} is at OOM {points}, not at “{point}”. Check both.",
    sk="Elektromer {meter} je na OOM {points}, nie na „{point}“. Skontrolujte oba údaje.",
)
IN_THE_FUTURE = Cause(
    "state-in-the-future",
    "116",
    en="The day of the reading, {day}, is in the future. Check the date.",
    sk="Dátum odpočtu {day} je v budúcnosti. Skontrolujte ho.",
)
NEGATIVE = Cause(
    "state-negative",
    "100",
    en="A meter's state cannot be negative. Check the number {value}.",
    sk="Stav elektromera nemôže byť záporný. Skontrolujte číslo {value}.",
)
UNMETERED = Cause(
    "state-of-unmetered-point",
    "100",
    en="OOM {point} is unmetered, so it takes no meter state. Remove the row, or change the OOM.",
    sk="OOM {point} má nemeraný odber, preto sa preň stav nezadáva. Odstráňte riadok alebo upravte OOM.",
)
NO_METER_THEN = Cause(
    "state-no-meter-then",
    "116",
    en="OOM {point} had no meter on {day}. Check the date, or add the meter on the OOM's page.",
    sk="Na OOM {point} nebol {day} žiadny elektromer. Skontrolujte dátum alebo elektromer pridajte "
    "na stránke OOM.",
)
NOT_FITTED_THEN = Cause(
    "state-meter-not-fitted-then",
    "116",
    en="Meter {meter} was not at OOM {point} on {day}. Check the date and the meter number.",
    sk="Elektromer {meter} nebol {day} na OOM {point}. Skontrolujte dátum a číslo elektromera.",
)
SEVERAL_METERS = Cause(
    "state-several-meters",
    "107",
    en="OOM {point} has several meters: {meters}. Give the meter number.",
    sk="OOM {point} má viac elektromerov: {meters}. Uveďte číslo elektromera.",
)
SEVERAL_REGISTERS = Cause(
    "state-several-registers",
    "107",
    en="Meter {meter} has several registers: {registers}. Say which one the state is for.",
    sk="Elektromer {meter} má viac registrov: {registers}. Uveďte, ktorému z nich stav patrí.",
)
UNKNOWN_REGISTER = Cause(
    "state-unknown-register",
    "100",
    en="Meter {meter} has no register {register}, only {registers}. Check the row and the column.",
    sk="Elektromer {meter} nemá register {register}, má len {registers}. Skontrolujte riadok a stĺpec.",
)
DOUBLED = Cause(
    "state-doubled",
    "100",
    en="Register {register} of meter {meter} already has a state for {day}{where}. Keep only one.",
    sk="Register {register} elektromera {meter} už má stav k {day}{where}. Ponechajte len jeden.",
)
TOO_MANY_DIGITS = Cause(
    "state-too-many-digits",
    "100",
    en="The state {value} does not fit on meter {meter}, which has {digits} digits. Check the decimal mark.",
    sk="Stav {value} sa nezmestí na elektromer {meter} (počet číslic: {digits}). "
    "Skontrolujte desatinnú čiarku.",
)
TOO_LONG = Cause(
    "state-too-long",
    "100",
    en="Meter {meter} gives {value}, which is longer than the {limit} characters that a message can hold. "
    "Check the state and the multiplier.",
    sk="Pre elektromer {meter} vychádza {value}, čo je viac ako {limit} znakov, ktoré sa zmestia do správy. "
    "Skontrolujte stav a násobiteľ.",
)
AGAINST_METER = Cause(
    "state-against-meter",
    "100",
    en="Register {register} of meter {meter} was fitted or removed with the state {known}, not {value}. "
    "If {value} is right, change the meter on the page of OOM {point}.",
    sk="Register {register} elektromera {meter} mal pri montáži alebo demontáži stav {known}, nie {value}. "
    "Ak platí {value}, upravte elektromer na stránke OOM {point}.",
)
INSIDE_SENT = Cause(
    "state-inside-sent-readings",
    "116",
    en="{day} lies inside the period of {document} ({period}), which has been sent. To correct it, give the "
    "state for its last day. To divide it, cancel it first.",
    sk="Dátum {day} je vnútri obdobia už odoslaného dokladu {document} ({period}). Ak ho chcete opraviť, "
    "zadajte stav k jeho poslednému dňu. Ak ho chcete rozdeliť, najprv ho stornujte.",
)
LOWER = Cause(
    "state-lower",
    "100",
    en="Register {register} of meter {meter} would go down from {opening} on {before} to {closing} on {day}. "
    "Check the states. If the meter was exchanged, enter that on the page of OOM {point}; if it rolled over, "
    "it needs its number of digits there.",
    sk="Register {register} elektromera {meter} by klesol z {opening} ({before}) na {closing} ({day}). "
    "Skontrolujte stavy. Výmenu elektromera zadajte na stránke OOM {point}; pri pretočení tam musí mať "
    "elektromer vyplnený počet číslic.",
)
LACKING = Cause(
    "state-lacking",
    "107",
    en="Register {register} of meter {meter} has no state for {day}, so the readings of OOM {point} cannot "
    "be made. Add the state, or enter the meter's removal on the OOM's page.",
    sk="Register {register} elektromera {meter} nemá stav k {day}, preto nemožno zostaviť odpočet "
    "OOM {point}. Doplňte stav alebo na stránke OOM zadajte demontáž elektromera.",
)
LACKING_AT_CHANGE = Cause(
    "state-lacking-at-change-of-supplier",
    "107",
    en="The supplier of OOM {point} changes after {day}, and meter {meter} lacks a state for that day. "
    "Add it, or choose to split the consumption by days.",
    sk="Na OOM {point} sa po {day} mení dodávateľ a elektromeru {meter} chýba stav k tomuto dňu. "
    "Doplňte ho alebo zvoľte rozdelenie spotreby podľa dní.",
)
CANNOT_BE_DIVIDED = Cause(
    "readings-cannot-be-divided",
    "100",
    en="The supplier of OOM {point} changes within {document}, which has a consumption without meter states. "
    "Choose to split the consumption by days, or cancel it and send each supplier its own.",
    sk="Dodávateľ OOM {point} sa mení počas obdobia dokladu {document}, ktorý má spotrebu bez stavov "
    "elektromera. Zvoľte rozdelenie spotreby podľa dní alebo doklad stornujte a každému dodávateľovi "
    "pošlite jeho vlastný.",
)
BESIDE_UNREGISTERED = Cause(
    "readings-meter-beside-unregistered",
    "100",
    en="{document} names meter {named}, but for the same days OOM {point} has meter {meter}. If both "
    "measured, add {named} on the OOM's page. If not, cancel the document and give the states again.",
    sk="Doklad {document} uvádza elektromer {named}, ale OOM {point} má v tých istých dňoch elektromer "
    "{meter}. Ak merali oba, pridajte {named} na stránke OOM. Ak nie, doklad stornujte "
    "a stavy zadajte znova.",
)

ROLLED_OVER = Cause(
    "state-rolled-over",
    "100",
    en="Register {register} of meter {meter} rolled over from {opening} to {closing}, which is a consumption "
    "of {consumption}.",
    sk="Register {register} elektromera {meter} sa pretočil z {opening} na {closing}, čo je spotreba "
    "{consumption}.",
)
SPLIT_BY_DAYS = Cause(
    "state-split-by-days",
    "100",
    en="OOM {point} was not read on {day}, when its supplier changed. The consumption is split by days.",
    sk="Na OOM {point} sa {day} pri zmene dodávateľa nerobil odpočet. Spotreba je rozdelená podľa dní.",
)
NO_SUPPLIER = Cause(
    "state-days-without-supplier",
    "100",
    en="OOM {point} has no supplier for {period}, so no readings are sent for those days.",
    sk="OOM {point} nemá v období {period} dodávateľa, preto sa za tieto dni odpočet neposiela.",
)
UNUSUAL = Cause(
    "state-unusual-consumption",
    "100",
    en="Meter {meter} gives {daily} kWh a day, against {previous} kWh in the previous period ({period}). "
    "Check the state.",
    sk="Pre elektromer {meter} vychádza {daily} kWh denne, kým v predchádzajúcom období ({period}) to bolo "
    "{previous} kWh. Skontrolujte stav.",
)
SENT_WITHOUT_STATES = Cause(
    "state-for-readings-without-states",
    "100",
    en="{document} already gives the consumption of OOM {point} up to {day}, without meter states. "
    "It stays as it is.",
    sk="Spotrebu OOM {point} do {day} už uvádza doklad {document} bez stavov elektromera. Zostáva bez zmeny.",
)
DIFFERS_FROM_METERS = Cause(
    "readings-differ-from-meters",
    "100",
    en="{document} does not agree with the meters of OOM {point}. It was not made from meter states, so it "
    "stays as it is. Correct it, or the meters.",
    sk="Doklad {document} nesúhlasí s elektromermi OOM {point}. Nevznikol zo stavov elektromerov, preto "
    "zostáva bez zmeny. Opravte doklad alebo elektromery.",
)
QUARTER_HOURS_CANCELLED = Cause(
    "readings-cancelled-with-quarter-hours",
    "100",
    en="Cancelling {document} also cancels the quarter-hours of OOM {point} for {period}. Send them again.",
    sk="Storno dokladu {document} ruší aj štvrťhodinové hodnoty OOM {point} za obdobie {period}. "
    "Pošlite ich znova.",
)
