"""The columns of the registry's templates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from consumers.models import CATEGORY_NAMES, ConsumerRecord, MeteringPoint
from participants import identifiers
from spreadsheets.cells import Notation
from spreadsheets.columns import (
    Choice,
    ChoiceColumn,
    DateColumn,
    EicColumn,
    IdentifierColumn,
    Layout,
    TextColumn,
)
from tsvd import Cause, ConsumerCategory, InvalidInputError, Place, Text

YES, NO = "Áno", "Nie"

NOT_A_NUMBER = Cause(
    "cell-not-an-identification-number",
    "100",
    en="“{value}” is not an IČO (8 digits), an IČ DPH (SK and 10 digits), a DIČ (10 digits) "
    "or a foreign VAT number, which starts with its country's code. Give the number alone.",
    sk="„{value}“ nie je IČO (8 číslic), IČ DPH (SK a 10 číslic), DIČ (10 číslic) "
    "ani zahraničné IČ DPH, ktoré sa začína kódom krajiny. Uveďte len samotné číslo.",
)
BIRTH_NUMBER = Cause(
    "cell-birth-number",
    "100",
    en="“{value}” looks like a birth number, which must not become part of an EIC. "
    "Give the consumer's IČO, IČ DPH or DIČ.",
    sk="„{value}“ vyzerá ako rodné číslo, ktoré sa nesmie stať súčasťou EIC. "
    "Uveďte IČO, IČ DPH alebo DIČ odberateľa.",
)
NOT_A_ZIP_CODE = Cause(
    "cell-not-a-zip-code",
    "100",
    en="“{value}” is not a postcode. A Slovak one has five digits.",
    sk="„{value}“ nie je PSČ. Slovenské má päť číslic.",
)


@dataclass(frozen=True, kw_only=True)
class _NumberColumn(IdentifierColumn):
    def convert(self, value: object, place: Place, notation: Notation) -> Any:
        text = super().convert(value, place, notation)
        if text and not (number := identifiers.normalised(text)):
            cause = BIRTH_NUMBER if identifiers.is_birth_number(text) else NOT_A_NUMBER
            raise InvalidInputError(cause.error(place, value=text))
        return text and number


@dataclass(frozen=True, kw_only=True)
class _ZipCodeColumn(IdentifierColumn):
    """A postcode of any country. ``details.completed`` checks the form of a Slovak one."""

    def convert(self, value: object, place: Place, notation: Notation) -> Any:
        text = super().convert(value, place, notation)
        if text and not re.fullmatch(r"(?=.*[0-9])[0-9A-Za-z -]{3,}", text):
            raise InvalidInputError(NOT_A_ZIP_CODE.error(place, value=text))
        return text


def _named(name: str, header: str, label: str, en: str, sk: str) -> dict[str, Any]:
    return {"name": name, "header": header, "label": Text(en=label, sk=header), "help": Text(en=en, sk=sk)}


def _stored_text(model: Any, name: str, *texts: str) -> TextColumn:
    kind = IdentifierColumn if name.endswith(("_number", "phone")) else TextColumn
    return kind(**_named(name, *texts), max_length=model._meta.get_field(name).max_length)


_POINT = EicColumn(
    **_named(
        "point", "EIC OOM", "EIC of the OOM", "The metering point.", "Odberné alebo odovzdávacie miesto."
    ),
    required=True,
    of="point",
)
_CONSUMER = EicColumn(
    **_named(
        "consumer", "EIC Odberateľa", "Consumer's EIC", "As the portal gave it.", "Ako ho pridelil portál."
    ),
    of="participant",
)
_ADDRESS = ("Of the seat or the home.", "Sídla alebo bydliska.")
_CONTACT = ("The consumer's contact.", "Kontakt na odberateľa.")

CONSUMERS = Layout(
    name="consumers",
    title=Text(en="Consumers", sk="Odberatelia"),
    columns=(
        _stored_text(
            ConsumerRecord,
            "name",
            "Názov (Priezvisko)",
            "Name (surname)",
            "A company's name, or a person's surname.",
            "Názov spoločnosti alebo priezvisko osoby.",
        ),
        _stored_text(
            ConsumerRecord,
            "first_name",
            "Názov 2 (Meno)",
            "Name 2 (first name)",
            "The rest of the name.",
            "Zvyšok názvu alebo meno osoby.",
        ),
        _NumberColumn(
            **_named(
                "number",
                "Identifikačné číslo",
                "Identification number",
                "IČO; without one, IČ DPH or DIČ.",
                "IČO; ak ho nemá, IČ DPH alebo DIČ.",
            ),
            required=True,
            max_length=30,
        ),
        _stored_text(
            ConsumerRecord,
            "vat_number",
            "IČ pre DPH",
            "VAT number",
            "If it pays VAT.",
            "Ak je platiteľom DPH.",
        ),
        _stored_text(ConsumerRecord, "street", "Ulica", "Street", *_ADDRESS),
        _stored_text(ConsumerRecord, "house_number", "Orientačné číslo", "House number", *_ADDRESS),
        _stored_text(
            ConsumerRecord,
            "registration_number",
            "Súpisné číslo",
            "Registration number of the house",
            *_ADDRESS,
        ),
        _stored_text(ConsumerRecord, "city", "Obec", "Town", *_ADDRESS),
        _ZipCodeColumn(**_named("zip_code", "PSČ", "Postcode", *_ADDRESS), max_length=10),
        _stored_text(ConsumerRecord, "phone", "Telefón", "Telephone", *_CONTACT),
        _stored_text(ConsumerRecord, "email", "E-mail", "E-mail", *_CONTACT),
        ChoiceColumn(
            **_named("is_business", "Podnikateľ", "Business", "Áno (yes) or Nie (no).", "Áno alebo Nie."),
            required=True,
            choices=(
                Choice(YES, synonyms=("yes", "true", "1", "a")),
                Choice(NO, synonyms=("no", "false", "0", "n")),
            ),
        ),
    ),
)
# What the portal answers with. With it, OKTE loads EICs that already exist.
CONSUMERS_WITH_EIC = Layout(
    name=CONSUMERS.name, title=CONSUMERS.title, columns=(*CONSUMERS.columns, _CONSUMER)
)
# An export says whose record each row is. An upload passes over that column.
CONSUMERS_EXPORTED = replace(
    CONSUMERS_WITH_EIC,
    columns=(
        *CONSUMERS_WITH_EIC.columns,
        TextColumn(
            **_named("entered_by", "Zadal", "Entered by", "Not read.", "Nenačítava sa."), max_length=255
        ),
    ),
)

_CATEGORY_SPELLINGS = {
    ConsumerCategory.HOUSEHOLD: ("Domácnosť",),
    ConsumerCategory.UP_TO_30_MWH: ("InyOdberateľDo30", "Malý podnik"),
    ConsumerCategory.SOCIAL_FACILITY: (
        "SocZariadenie",
        "Odberateľ prevádzkujúci soc. zariadenie",
        "Odberateľ s roč. odberom elektriny najviac 30000 kWh – soc. zariadenie",
        "Odberateľ s roč. odberom elektriny najviac 30000 kWh - soc. zariadenie",
    ),
    ConsumerCategory.OTHER: ("Iný",),
}
NO_CATEGORY = CATEGORY_NAMES[""].sk

ASSIGNMENTS = Layout(
    name="assignments",
    title=Text(en="Assignments of consumers", sk="Priradenia odberateľov"),
    columns=(
        _POINT,
        ChoiceColumn(
            **_named(
                "category",
                "Typ odberateľa",
                "Category of consumer",
                "By code or by name. An empty cell clears the category.",
                "Kódom alebo názvom. Prázdna bunka kategóriu zruší.",
            ),
            choices=(
                *(
                    Choice(
                        category.value,
                        code,
                        (*others, CATEGORY_NAMES[category].sk, CATEGORY_NAMES[category].en),
                    )
                    for category, (code, *others) in _CATEGORY_SPELLINGS.items()
                ),
                Choice(NO_CATEGORY),
            ),
        ),
        EicColumn(
            **_named(
                "consumer",
                "EIC Odberateľa",
                "Consumer's EIC",
                "As the portal gave it. An empty cell clears the consumer.",
                "Ako ho pridelil portál. Prázdna bunka odberateľa zruší.",
            ),
            of="participant",
        ),
        DateColumn(
            **_named(
                "start_date",
                "Platnosť údajov od",
                "Valid from",
                "The previous assignment ends by itself.",
                "Predošlé priradenie sa ukončí samo.",
            ),
            required=True,
        ),
    ),
)

_KEPT = ("An empty cell keeps what is there.", "Prázdna bunka ponechá doterajší údaj.")
_YES_OR_NO = (Choice(YES, synonyms=("yes",)), Choice(NO, synonyms=("no",)))

POINTS = Layout(
    name="points",
    title=Text(en="Metering points", sk="Odberné a odovzdávacie miesta"),
    columns=(
        _POINT,
        _stored_text(MeteringPoint, "name", "Názov OOM", "Name of the OOM", *_KEPT),
        _stored_text(MeteringPoint, "meaning", "Význam OOM", "Meaning of the OOM", *_KEPT),
        _stored_text(MeteringPoint, "kind", "Druh OOM", "Kind of OOM", *_KEPT),
        _stored_text(MeteringPoint, "system", "Sústava", "System", *_KEPT),
        ChoiceColumn(
            **_named("metering_type", "Typ merania", "Metering type", *_KEPT),
            choices=tuple(map(Choice, MeteringPoint.METERING_TYPES)),
        ),
        EicColumn(
            **_named(
                "operator",
                "EIC prevádzkovateľa",
                "Operator's EIC",
                "Only OKTE needs it, for a new OOM.",
                "Potrebuje ho len OKTE, pri novom OOM.",
            ),
            of="participant",
        ),
        EicColumn(
            **_named(
                "supplier",
                "EIC dodávateľa",
                "EIC of the supplier",
                "Empty beside a date: the supply ends.",
                "Prázdna bunka pri vyplnenom dátume dodávku ukončí.",
            ),
            of="participant",
        ),
        EicColumn(
            **_named(
                "balance_group",
                "EIC bilančnej skupiny",
                "EIC of the balance group",
                "An empty cell keeps the group if the supplier stays the same.",
                "Prázdna bunka ponechá doterajšiu skupinu, ak sa dodávateľ nemení.",
            )
        ),
        DateColumn(
            **_named(
                "start_date",
                "Dodávka od",
                "Supply from",
                "The previous supply ends by itself.",
                "Predošlá dodávka sa ukončí sama.",
            )
        ),
        ChoiceColumn(
            **_named(
                "billing_cycle",
                "Fakturačný cyklus",
                "Billing cycle",
                "Monthly for a new OOM. An empty cell keeps what is there.",
                "Pri novom OOM mesačný. Prázdna bunka ponechá doterajší údaj.",
            ),
            choices=(
                Choice(MeteringPoint.BillingCycle.MONTHLY.value, "Mesačný", ("mesačne", "M")),
                Choice(MeteringPoint.BillingCycle.YEARLY.value, "Ročný", ("ročne", "R")),
            ),
        ),
        ChoiceColumn(
            **_named(
                "reading_month",
                "Mesiac odpočtu",
                "Month of the yearly reading",
                "12 for a new OOM. An empty cell keeps what is there.",
                "Pri novom OOM 12. Prázdna bunka ponechá doterajší údaj.",
            ),
            choices=tuple(Choice(str(month), synonyms=(f"{month:02}",)) for month in range(1, 13)),
        ),
        ChoiceColumn(
            **_named("is_unmetered", "Nemeraný odber", "Unmetered", *_KEPT),
            choices=_YES_OR_NO,
        ),
        ChoiceColumn(
            **_named(
                "has_individual_contract",
                "Individuálna zmluva",
                "Individual contract",
                "Áno if the operator bills the consumer itself and sends no 910. "
                "An empty cell keeps what is there.",
                "Áno, ak prevádzkovateľ fakturuje priamo odberateľovi a neposiela správu 910. "
                "Prázdna bunka ponechá doterajší údaj.",
            ),
            choices=_YES_OR_NO,
        ),
    ),
)

LAYOUTS: Mapping[str, Layout] = MappingProxyType(
    {each.name: each for each in (POINTS, CONSUMERS, ASSIGNMENTS)}
)
