"""The causes of errors and warnings about a table's OOM, its units, and what is sent from it."""

from tsvd import Cause

NO_POINT = Cause(
    "wide-no-point",
    "107",
    en="The table does not say whose values these are. Name the OOM, and check again.",
    sk="Z tabuľky nevyplýva, komu hodnoty patria. Zadajte OOM a skontrolujte znova.",
)
UNKNOWN_POINT = Cause(
    "wide-unknown-point",
    "100",
    en="No OOM of your system has “{value}” as its EIC, name or meter number. "
    "Write its EIC, or delete these values.",
    sk="„{value}“ nie je EIC, názov ani číslo elektromera žiadneho OOM vašej sústavy. "
    "Napíšte jeho EIC alebo tieto hodnoty vymažte.",
)
UNKNOWN_CHOICE = Cause(
    "wide-unknown-point-chosen",
    "100",
    en="You named the OOM “{value}”, but that is no EIC, name or meter number in your system.",
    sk="Zadali ste OOM „{value}“, ale vo vašej sústave nie je také EIC, názov ani číslo elektromera.",
)
SEVERAL_POINTS = Cause(
    "wide-several-points",
    "100",
    en="“{value}” fits several OOM: {points}. Write the EIC of the right one.",
    sk="„{value}“ zodpovedá viacerým OOM: {points}. Napíšte EIC toho správneho.",
)
POINT_REPEATED = Cause(
    "wide-point-repeated",
    "118",
    en="The register {register} of {point} is already at {other}, for the same days or in another unit. "
    "Keep one, or write another register into the header, such as 2.8.0.",
    sk="Register {register} OOM {point} už je na mieste {other}, za tie isté dni alebo v inej jednotke. "
    "Ponechajte len jeden alebo do nadpisu napíšte iný register, napríklad 2.8.0.",
)
OTHER_UNIT = Cause(
    "wide-other-unit",
    "100",
    en="Values in {unit} are not read from such a table. Send them in the template of quarter-hours.",
    sk="Hodnoty v {unit} sa z takejto tabuľky nenačítavajú. Odošlite ich v šablóne štvrťhodinových hodnôt.",
)
UNIT_ASSUMED = Cause(
    "wide-unit-assumed",
    "100",
    en="No header gives the unit, so the values were read as {unit}. If that is wrong, choose the unit: "
    "the same numbers are four times as much energy in kWh as in kW.",
    sk="Jednotka nie je v žiadnom nadpise stĺpca, preto sa hodnoty načítali ako {unit}. Ak to tak nie je, "
    "zvoľte jednotku: tie isté čísla znamenajú v kWh štyrikrát viac energie ako v kW.",
)
UNIT_NEEDED = Cause(
    "wide-unit-needed",
    "107",
    en="The table does not give its unit, and the readings' consumption depends on it. Choose kW or kWh.",
    sk="Tabuľka neuvádza jednotku a spotreba v odpočte od nej závisí. Zvoľte kW alebo kWh.",
)
UNIT_OVERRULED = Cause(
    "wide-unit-overruled",
    "100",
    en="The header says {written}, but the values were read as {unit}, as you chose.",
    sk="V nadpise je {written}, ale hodnoty sa podľa vašej voľby načítali ako {unit}.",
)
NO_SUPPLIER = Cause(
    "wide-no-supplier",
    "100",
    en="By the registry, {point} has no supplier in {period}, so those days are not sent.",
    sk="Podľa evidencie nemá OOM {point} v období {period} dodávateľa, preto sa tieto dni neodošlú.",
)
NEVER_SUPPLIED = Cause(
    "wide-never-supplied",
    "100",
    en="By the registry, {point} has no supplier on any of these days. Check the dates and the registry.",
    sk="Podľa evidencie nemá OOM {point} dodávateľa v žiadny z týchto dní. Skontrolujte dátumy a evidenciu.",
)
BESIDE_OTHER_REGISTER = Cause(
    "wide-beside-other-register",
    "100",
    en="{point} already has quarter-hours for these days in the register {other}. Those in {register} do not "
    "replace them, and billing adds the two up. To replace them, choose that register.",
    sk="OOM {point} už má za tieto dni štvrťhodiny v registri {other}. Hodnoty v registri {register} ich "
    "nenahradia a pri fakturácii sa sčítajú. Ak ich chcete nahradiť, zvoľte ten istý register.",
)
ALREADY_READ = Cause(
    "wide-already-read",
    "100",
    en="{point} already has the readings {document} ({period}), which are no sum of these quarter-hours. "
    "They stay as they are, and no others are sent.",
    sk="OOM {point} už má odpočet {document} ({period}), ktorý nie je súčtom týchto štvrťhodín. "
    "Zostáva v platnosti a ďalší sa neodošle.",
)
DIFFERS_FROM_READINGS = Cause(
    "wide-differs-from-readings",
    "100",
    en="The quarter-hours of {point} sum to {total} kWh, but the readings {document} give {measured} kWh. "
    "Check the unit and the multiplier.",
    sk="Súčet štvrťhodín OOM {point} je {total} kWh, ale podľa odpočtu {document} je spotreba "
    "{measured} kWh. Skontrolujte jednotku a násobiteľ.",
)
READINGS_LEFT_STALE = Cause(
    "wide-readings-left-stale",
    "100",
    en="The readings {document} of {point} are no longer the sum of its quarter-hours. "
    "To correct them, tick “Also send readings”.",
    sk="Odpočet {document} OOM {point} už nie je súčtom jeho štvrťhodín. "
    "Ak ho chcete opraviť, zaškrtnite „Odoslať aj odpočty“.",
)
PART_OF_A_MONTH = Cause(
    "wide-part-of-a-month",
    "116",
    en="The readings of {point} cover only {period}, a part of the month, and get an invoice of their own. "
    "For one invoice a month, send readings only with the month's last values.",
    sk="Odpočet OOM {point} pokrýva len {period}, teda časť mesiaca, a dostane vlastnú faktúru. "
    "Ak chcete jednu faktúru za mesiac, odošlite odpočty až s poslednými hodnotami mesiaca.",
)
NEGATIVE_SUM = Cause(
    "wide-negative-sum",
    "100",
    en="The quarter-hours of {point} in {period} have a negative sum, which cannot be a consumption.",
    sk="Štvrťhodiny OOM {point} za obdobie {period} majú záporný súčet, ktorý nemôže byť spotrebou.",
)
READ_FOR_ANOTHER = Cause(
    "wide-read-for-another-supplier",
    "100",
    en="The readings {document} ({period}) of {point} went to a supplier who, by the registry, does not have "
    "all those days. Cancel them, and upload the table again.",
    sk="Odpočet {document} ({period}) OOM {point} dostal dodávateľ, ktorému podľa evidencie nepatria všetky "
    "tieto dni. Stornujte ho a tabuľku nahrajte znova.",
)
NO_HEADER = Cause(
    "wide-no-header",
    "107",
    en="This column has values but no header. Write its OOM's EIC above it, or delete it.",
    sk="Tento stĺpec má hodnoty, ale nemá nadpis. Napíšte nad neho EIC jeho OOM alebo ho vymažte.",
)
