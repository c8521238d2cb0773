"""The table of transactions is the one place that knows which code is which."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

from tsvd import TRANSACTIONS, Code, codes_where

ROOT = Path(__file__).parents[2]
PACKAGES = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["root_packages"]
MAY_SPELL_CODES = {
    "tsvd/transactions.py",
    # The specification of renewables gives each type its own segments, and each flow its types.
    "tsvd/grammar/renewables.py",
    "renewables/flows.py",
}
CODE = f"(?:{'|'.join(TRANSACTIONS)})"
# A code by itself, a list of codes, or the value of a query's parameter. A sentence may mention a code.
IN_TEXT = re.compile(rf"^{CODE}(?:[ ,|]+{CODE})*$|\w={CODE}\b")
IN_MARKUP = re.compile(rf"""(?<![xy][12]=)["'`]{CODE}["'`]|\w={CODE}\b""")


def lines_with_codes(source, suffix):
    if suffix != ".py":
        return [number for number, line in enumerate(source.splitlines(), 1) if IN_MARKUP.search(line)]
    constants = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
    return [node.lineno for node in constants if isinstance(node.value, str) and IN_TEXT.search(node.value)]


def product_files():
    for package in PACKAGES:
        for path in (ROOT / package).rglob("*.py"):
            if path.parent.name != "migrations" and not path.is_relative_to(ROOT / "portal/demo"):
                yield path
    yield from (ROOT / "templates").rglob("*.html")
    yield from (ROOT / "static/js").rglob("*.js")


def test_only_the_table_and_the_definitions_of_formats_spell_a_code():
    found = {
        path.relative_to(ROOT).as_posix(): lines
        for path in product_files()
        if (lines := lines_with_codes(path.read_text(), path.suffix))
    }
    elsewhere = {name: lines for name, lines in found.items() if name not in MAY_SPELL_CODES}
    assert elsewhere == {}, "Use a property of tsvd.Transaction, or a name in tsvd.Code."
    assert set(found) == MAY_SPELL_CODES


@pytest.mark.parametrize(
    ("suffix", "source", "is_found"),
    [
        (".py", 'row.transaction in ("910", other)', True),
        (".py", '"810 860".split()', True),
        (".py", 'f"{url}?type=910"', True),
        (".py", '"Upload a 751 as assignments."  # or a "702"', False),
        (".html", '{% if row.transaction != "870" %}', True),
        (".html", '<a href="?type=910&amp;page=2">', True),
        (".html", '<line x2="890"/>{% translate "No 910 is expected" %}', False),
        (".js", "type.value === '890'", True),
    ],
)
def test_a_code_is_found_in_logic_but_not_in_a_sentence(suffix, source, is_found):
    assert bool(lines_with_codes(source, suffix)) is is_found


def test_every_name_and_every_reference_to_another_type_has_a_row():
    named = {code for name, code in vars(Code).items() if name.isupper()}
    referred = {code for row in TRANSACTIONS.values() for code in (row.amends, row.details, row.summed_up_by)}
    assert (named | referred) - set(TRANSACTIONS) == {None}


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("cancels_original_invoice", ("970", "971")),
        ("cancels_readings", ("870",)),
        ("details", ("890",)),
        ("is_daily", ("601", "611")),
        ("is_estimate", ("911",)),
        ("is_regular_invoice", ("910",)),
        ("must_not_overlap", ("810", "890", "910", "911")),
        ("summed_up_by", ("601", "602", "603")),
    ],
)
def test_each_property_holds_for_its_types_alone(name, codes):
    assert codes_where(lambda kind: getattr(kind, name)) == codes


@pytest.mark.parametrize(
    ("code", "refers_to", "original"),
    [("910", None, "910"), ("975", "915", "910"), ("979", "919", "911"), ("890", "810", "890")],
)
def test_a_type_knows_what_it_refers_to_and_the_original_of_its_family(code, refers_to, original):
    assert (TRANSACTIONS[code].refers_to, TRANSACTIONS[code].original.code) == (refers_to, original)
