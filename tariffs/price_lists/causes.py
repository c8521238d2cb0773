"""What can be wrong with a price list."""

from tsvd import Cause

WRONG_UNIT = Cause(
    "tariff-wrong-unit",
    "100",
    en="The unit {unit} does not go with the basis “{basis}”. Use: {units}.",
    sk="Jednotka {unit} sa nehodí k základu „{basis}“. Použite: {units}.",
)
REGISTER_NEEDED = Cause(
    "tariff-register-needed",
    "107",
    en="An item in {unit} needs a register, since without one active energy is counted.",
    sk="Položka v {unit} potrebuje register, lebo bez neho sa počíta činná energia.",
)
REGISTER_NOT_USED = Cause(
    "tariff-register-not-used",
    "100",
    en="The basis “{basis}” reads no register. Empty the cell, or change the basis.",
    sk="Pri základe „{basis}“ sa register nepoužíva. Vymažte ho alebo zmeňte základ.",
)
PRICE_TOO_HIGH = Cause(
    "tariff-price-too-high",
    "100",
    en="A price must be under a thousand million euros. Check the number.",
    sk="Cena musí byť nižšia ako miliarda eur. Skontrolujte číslo.",
)
REPEATED_ITEM = Cause(
    "tariff-repeated-item",
    "100",
    en="The tariff {tariff} from {day} already has the item {item}, which would be billed twice. "
    "Remove one of the rows.",
    sk="Sadzba {tariff} od {day} už položku {item} má a fakturovala by sa dvakrát. "
    "Jeden z riadkov odstráňte.",
)
NAME_SPELT_OTHERWISE = Cause(
    "tariff-name-spelt-otherwise",
    "100",
    en="“{name}” would be another tariff than “{known}”. Write it the same way, or choose another name.",
    sk="„{name}“ by bola iná sadzba než „{known}“. Napíšte názov rovnako alebo zvoľte iný.",
)
TOO_MANY_ROWS = Cause(
    "tariff-too-many-rows",
    "100",
    en="A price list may have at most {limit} rows. A row is for an item of a tariff, not for an OOM.",
    sk="Cenník môže mať najviac {limit} riadkov. Riadok patrí položke sadzby, nie jednotlivému OOM.",
)
PRICE_JUMP = Cause(
    "tariff-price-jump",
    "100",
    en="{tariff}, {item}: {new} is at least ten times or at most a tenth of {old}, the price from {day}. "
    "Check the unit and the decimal mark.",
    sk="{tariff}, {item}: {new} je aspoň desaťnásobok alebo najviac desatina ceny {old} platnej od {day}. "
    "Skontrolujte jednotku a desatinnú čiarku.",
)
ITEM_DROPPED = Cause(
    "tariff-item-dropped",
    "100",
    en="The tariff {tariff} no longer has the item {item} from {day}, so it will not be billed. "
    "A version must list all its items, the unchanged ones too.",
    sk="Sadzba {tariff} od {day} už nemá položku {item}, takže sa nebude fakturovať. "
    "Verzia musí obsahovať všetky položky, aj nezmenené.",
)
UNKNOWN_ITEM = Cause(
    "tariff-unknown-item",
    "100",
    en="The item {item} is not in your code list on {day}, so each invoice would carry a warning. "
    "Check the code, or add it under Code lists.",
    sk="Položka {item} nie je k {day} vo vašom číselníku, takže každá faktúra by mala upozornenie. "
    "Skontrolujte kód alebo ho doplňte v Číselníkoch.",
)
