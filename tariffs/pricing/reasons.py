"""Why a period cannot be priced. A cause's name is its stable code."""

from tsvd import UNITS, Cause, Text

NO_TERMS = Cause(
    "no-terms",
    "100",
    en="The OOM has no terms for {days}. Enter its tariff from the first of those days.",
    sk="OOM nemá podmienky na obdobie {days}. Zadajte jeho sadzbu od prvého z týchto dní.",
)
NO_PRICE = Cause(
    "no-price",
    "100",
    en="The tariff {tariff} has no prices for {days}. Add a version that holds on those days.",
    sk="Sadzba {tariff} nemá ceny na obdobie {days}. Pridajte verziu, ktorá v týchto dňoch platí.",
)
NO_BREAKER = Cause(
    "no-breaker",
    "100",
    en="The tariff {tariff} bills {item} by the breaker, but the OOM's terms name none. Add it to them.",
    sk="Sadzba {tariff} účtuje položku {item} podľa ističa, ktorý v podmienkach OOM chýba. Doplňte ho.",
)
NO_CAPACITY = Cause(
    "no-capacity",
    "100",
    en="The tariff {tariff} bills {item} by the reserved capacity, but the OOM's terms name none. "
    "Add it to them.",
    sk="Sadzba {tariff} účtuje položku {item} podľa rezervovanej kapacity, ktorá v podmienkach OOM chýba. "
    "Doplňte ju.",
)
NO_TRANSFORMER = Cause(
    "no-transformer",
    "100",
    en="The tariff {tariff} bills {item} by the transformer's kVA, but the OOM's terms name none. "
    "Add them there.",
    sk="Sadzba {tariff} účtuje položku {item} podľa výkonu transformátora, ktorý v podmienkach OOM chýba. "
    "Doplňte ho.",
)
NO_READINGS = Cause(
    "no-readings",
    "100",
    en="There are no readings of energy for {days}. Send the meter's states.",
    sk="Na obdobie {days} nie je odpočet energie. Odošlite stavy elektromera.",
)
READING_OUTSIDE = Cause(
    "reading-outside-period",
    "100",
    en="The reading of {register} is for {days}, outside its message's period. Correct the readings.",
    sk="Odpočet registra {register} je za obdobie {days}, teda mimo obdobia svojej správy. Opravte odpočet.",
)
UNMETERED_ENERGY = Cause(
    "unmetered-with-energy",
    "100",
    en="The OOM is unmetered, but its tariff {tariff} bills {item} by what is measured. "
    "Choose another tariff.",
    sk="OOM má nemeraný odber, ale jeho sadzba {tariff} účtuje položku {item} podľa merania. "
    "Vyberte inú sadzbu.",
)
NO_REGISTER = Cause(
    "no-register",
    "100",
    en="The tariff {tariff} bills {item} by the register {register}, but the readings have only {present}. "
    "Correct the readings, or choose another tariff.",
    sk="Sadzba {tariff} účtuje položku {item} podľa registra {register}, ale odpočet má len {present}. "
    "Opravte odpočet alebo vyberte inú sadzbu.",
)
REGISTER_NOT_PRICED = Cause(
    "register-not-priced",
    "100",
    en="No item of the tariff {tariff} bills the energy of the register {register}. Add one, or choose "
    "another tariff.",
    sk="Energiu registra {register} neúčtuje žiadna položka sadzby {tariff}. Pridajte ju alebo vyberte "
    "inú sadzbu.",
)
WRONG_UNIT = Cause(
    "unit-does-not-fit",
    "100",
    en="The tariff {tariff} prices {item} in {unit}, but its quantity is in {measured}. Correct the unit.",
    sk="Sadzba {tariff} oceňuje položku {item} v jednotke {unit}, ale jej množstvo je v jednotke {measured}. "
    "Opravte jednotku.",
)
NO_INTERVALS = Cause(
    "no-quarter-hours",
    "100",
    en="The tariff {tariff} bills {item} by the highest quarter-hour, but the quarter-hours of {days} are "
    "missing or incomplete. Send them.",
    sk="Sadzba {tariff} účtuje položku {item} podľa najvyššej štvrťhodiny, ale štvrťhodinové hodnoty za "
    "obdobie {days} chýbajú alebo nie sú úplné. Odošlite ich.",
)
SEVERAL_CURVES = Cause(
    "several-quarter-hour-registers",
    "100",
    en="The quarter-hours have the registers {present}. In the tariff {tariff}, name the one by which "
    "{item} is billed.",
    sk="Štvrťhodinové hodnoty majú registre {present}. V sadzbe {tariff} uveďte ten, podľa ktorého sa "
    "účtuje položka {item}.",
)
TOO_LARGE = Cause(
    "quantity-too-large",
    "100",
    en="The quantity or the amount of {item} has more digits than a message can hold. Check the readings, "
    "the terms and the price.",
    sk="Množstvo alebo suma položky {item} má viac číslic, než sa zmestí do správy. Skontrolujte odpočet, "
    "podmienky a cenu.",
)


def symbol(unit: str) -> Text:
    return UNITS[unit].symbol


class CannotPriceError(Exception):
    """One item cannot be priced. It never leaves the package: ``price`` collects the reasons of all items."""

    def __init__(self, cause: Cause, **values: object) -> None:
        super().__init__(cause.name)
        self.cause, self.values = cause, values
