"""The columns of the ``settlement`` template."""

from decimal import Decimal
from functools import partial
from typing import Any

from spreadsheets.columns import (
    Choice,
    ChoiceColumn,
    DateColumn,
    DecimalColumn,
    EicColumn,
    IdentifierColumn,
    Layout,
)
from tsvd import Text

DAILY, MONTHLY = "Denné", "Mesačné"

_number = partial(DecimalColumn, places=6)


def _named(name: str, header: str, label: str, en: str, sk: str) -> dict[str, Any]:
    return {"name": name, "header": header, "label": Text(en=label, sk=header), "help": Text(en=en, sk=sk)}


SETTLEMENT = Layout(
    name="settlement",
    title=Text(en="Renewables evaluation", sk="Vyhodnotenie OZE"),
    columns=(
        EicColumn(
            **_named(
                "plant",
                "EIC výrobne",
                "EIC of the plant",
                "As kept in the administration.",
                "Ako je vedené v administrácii.",
            ),
            required=True,
        ),
        DateColumn(
            **_named("first_date", "Obdobie od", "Period from", "The first day.", "Prvý deň."), required=True
        ),
        DateColumn(
            **_named(
                "last_date",
                "Obdobie do",
                "Period to",
                "The last day, in the same month.",
                "Posledný deň, v tom istom mesiaci.",
            ),
            required=True,
            ends_period=True,
        ),
        _number(
            **_named(
                "mwh",
                "Množstvo (MWh)",
                "Quantity (MWh)",
                "In a correction, the whole new quantity.",
                "Pri oprave celé nové množstvo.",
            ),
            required=True,
        ),
        _number(
            **_named(
                "index",
                "Cenový index",
                "Price index",
                "€/MWh at which the energy is bought. Empty for a top-up alone.",
                "€/MWh, za ktoré sa elektrina vykupuje. Prázdne, ak ide len o doplatok.",
            )
        ),
        _number(
            **_named(
                "limit_price",
                "Limitná cena",
                "Limit price",
                "€/MWh from the price decision. Every monthly row needs it; it is stated, not applied.",
                "€/MWh z cenového rozhodnutia. Povinná v mesačnom riadku; len sa uvádza, nepočíta sa s ňou.",
            ),
            minimum=Decimal(0),
        ),
        _number(
            **_named(
                "top_up_price",
                "Cena doplatku",
                "Top-up price",
                "€/MWh, with any reduction already made. Empty for a purchase alone.",
                "€/MWh, už po prípadnom krátení. Prázdne, ak ide len o výkup.",
            ),
            minimum=Decimal(0),
        ),
        IdentifierColumn(
            **_named(
                "decision",
                "Cenové rozhodnutie",
                "Price decision",
                "Its number, such as 0123/2020/E-OZ. A top-up needs it.",
                "Jeho číslo, napríklad 0123/2020/E-OZ. Povinné pri doplatku.",
            ),
            max_length=20,
        ),
        _number(
            **_named(
                "coefficient",
                "Koeficient krátenia",
                "Reduction coefficient",
                "0 to 0.99, if the top-up price was reduced. It is stated, not applied.",
                "0 až 0,99, ak bola cena doplatku krátená. Len sa uvádza, nepočíta sa s ním.",
            ),
            minimum=Decimal(0),
        ),
        _number(
            **_named(
                "fee",
                "Odmena výkupcu",
                "Buyer's fee",
                "€/MWh that OKTE pays the buyer. It may be negative.",
                "€/MWh, ktoré OKTE platí výkupcovi. Môže byť záporná.",
            )
        ),
        ChoiceColumn(
            **_named(
                "evaluation",
                "Vyhodnotenie",
                "Evaluation",
                "If empty, a row of one day is daily and any other monthly.",
                "Ak je prázdne, jednodňový riadok je denný a každý iný mesačný.",
            ),
            choices=(
                Choice(DAILY, synonyms=("daily", "denný")),
                Choice(MONTHLY, synonyms=("monthly", "mesačný", "sumárne")),
            ),
        ),
    ),
)
