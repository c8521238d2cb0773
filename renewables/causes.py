"""What can be wrong with an upload of evaluations."""

from tsvd import Cause

UNKNOWN_PLANT = Cause(
    "plant-unknown",
    "100",
    en="There is no plant {plant}. Check the EIC, or add the plant in the administration.",
    sk="Výrobňa {plant} nie je v evidencii. Skontrolujte EIC alebo ju pridajte v administrácii.",
)
NOT_IN_ONE_MONTH = Cause(
    "evaluation-period",
    "116",
    en="The period must run forward within one calendar month. Give each month a row of its own.",
    sk="Obdobie musí byť v jednom kalendárnom mesiaci a nesmie sa končiť pred začiatkom. Každý mesiac "
    "uveďte v samostatnom riadku.",
)
NOT_ONE_DAY = Cause(
    "evaluation-not-one-day",
    "116",
    en="A daily evaluation is for one day.",
    sk="Denné vyhodnotenie je za jeden deň.",
)
NOT_OVER = Cause(
    "evaluation-not-over",
    "116",
    en="The period has not ended yet. Check the dates.",
    sk="Obdobie sa ešte neskončilo. Skontrolujte dátumy.",
)
TOO_MANY_ROWS = Cause(
    "evaluation-too-many-rows",
    "118",
    en="An upload can have at most {limit} rows for one day or one month. "
    "Split it, and keep each producer's plants together.",
    sk="Naraz možno nahrať najviac {limit} riadkov za jeden deň alebo jeden mesiac. "
    "Súbor rozdeľte tak, aby výrobne každého výrobcu zostali spolu.",
)
NO_PRICE = Cause(
    "evaluation-no-price",
    "107",
    en="Give a price index, a top-up price or both.",
    sk="Uveďte cenový index, cenu doplatku alebo oboje.",
)
NOT_DAILY = Cause(
    "evaluation-not-daily",
    "100",
    en="{label} belongs to a monthly evaluation. Leave it empty, or write Mesačné under Vyhodnotenie.",
    sk="{label} patrí do mesačného vyhodnotenia. Nechajte bunku prázdnu alebo v stĺpci Vyhodnotenie uveďte"
    " Mesačné.",
)
TOO_LARGE = Cause(
    "evaluation-too-large",
    "100",
    en="{label} is too large to be real. Check the unit.",
    sk="{label}: hodnota je nereálne vysoká. Skontrolujte jednotku.",
)
NO_CONTRACT = Cause(
    "evaluation-no-contract",
    "100",
    en="The plant {plant} has no contract for {what} that covers all of {period}. Split the row, or mend "
    "the contracts in the administration.",
    sk="Výrobňa {plant} nemá na {what} zmluvu, ktorá pokrýva celé obdobie {period}. Rozdeľte riadok alebo "
    "opravte zmluvy v administrácii.",
)
SEVERAL_CONTRACTS = Cause(
    "evaluation-several-contracts",
    "100",
    en="The contracts {contracts} all hold for the plant {plant} in {period}. Split the row, or mend them "
    "in the administration.",
    sk="Pre výrobňu {plant} platia v období {period} zmluvy {contracts} zároveň. Rozdeľte riadok alebo ich"
    " opravte v administrácii.",
)
NO_CONTRACT_WITH_OKTE = Cause(
    "evaluation-buyer-without-contract",
    "100",
    en="The buyer {buyer} has no contract with OKTE for {period}. Add it in the administration.",
    sk="Výkupca {buyer} nemá na obdobie {period} zmluvu s OKTE. Pridajte ju v administrácii.",
)
NO_DETAILS = Cause(
    "evaluation-no-billing-details",
    "100",
    en="{eic} has no billing details. Add them in the administration.",
    sk="{eic} nemá fakturačné údaje účastníka. Pridajte ich v administrácii.",
)
ROWS_OVERLAP = Cause(
    "evaluation-rows-overlap",
    "118",
    en="The plant {plant} has some of these days in {other} too. Keep each day in one row.",
    sk="Výrobňa {plant} má niektoré z týchto dní aj v {other}. Každý deň ponechajte v jednom riadku.",
)
PARTLY_RESTATED = Cause(
    "evaluation-partly-restated",
    "116",
    en="The plant {plant} has a published line for {period}. A correction must give all of those days anew.",
    sk="Výrobňa {plant} má zverejnený riadok za obdobie {period}. Oprava musí nanovo uviesť všetky tieto "
    "dni.",
)
DAY_IS_FINAL = Cause(
    "evaluation-day-is-final",
    "100",
    en="This day is published with other values for the plant {plant}. A daily statement has no "
    "correction: the monthly evaluation settles it. Remove the row.",
    sk="Tento deň je pre výrobňu {plant} zverejnený s inými hodnotami. Denný podklad sa neopravuje, "
    "rozdiel vyrovná mesačné vyhodnotenie. Odstráňte riadok.",
)

OVER_CAPACITY = Cause(
    "evaluation-over-capacity",
    "100",
    en="{mwh} MWh is more than {power} kW can make in this period. Is it in kWh?",
    sk="{mwh} MWh je viac, než výkon {power} kW za toto obdobie vyrobí. Nie sú to kWh?",
)
OVER_LIMIT = Cause(
    "evaluation-over-limit",
    "100",
    en="The price index is above the limit price. The energy is billed at the index, as given.",
    sk="Cenový index je vyšší ako limitná cena. Elektrina sa účtuje podľa zadaného indexu.",
)
NOT_USED = Cause(
    "evaluation-value-not-used",
    "100",
    en="{label} is not used, because the row has no {needs}.",
    sk="{label} sa nepoužije, pretože v riadku chýba {needs}.",
)
OTHER_STAYS = Cause(
    "evaluation-other-stays",
    "100",
    en="The row has no price for {what}, so that stays as published, with another quantity.",
    sk="Riadok nemá cenu pre {what}, preto ten zostáva zverejnený s iným množstvom.",
)
FEE_TAKEN_BACK = Cause(
    "evaluation-fee-taken-back",
    "100",
    en="The published line has a buyer's fee and this row has none, so the fee is taken back.",
    sk="Zverejnený riadok má odmenu výkupcu a tento nie, preto sa odmena zruší.",
)
NEGATIVE = Cause(
    "evaluation-negative",
    "100",
    en="The quantity is negative. A correction gives the new total, not the difference.",
    sk="Množstvo je záporné. V oprave sa uvádza nové celkové množstvo, nie rozdiel.",
)
MOVED = Cause(
    "evaluation-moved",
    "100",
    en="{period} is published under the contract {contract}. It is taken back there and billed anew.",
    sk="Obdobie {period} je zverejnené podľa zmluvy {contract}. Tam sa zruší a vyúčtuje sa podľa inej.",
)
DETAIL_MISSING = Cause(
    "evaluation-detail-missing",
    "100",
    en="{eic} has no {detail} in its billing details, so its statements will lack it for good.",
    sk="{eic} nemá vo fakturačných údajoch {detail}, preto bude v podkladoch natrvalo chýbať.",
)
