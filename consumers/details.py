"""Normalises and checks the details of a consumer that depend on the whole row."""

import re
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from consumers.layouts import NOT_A_ZIP_CODE
from participants import identifiers
from spreadsheets.columns import Row
from tsvd import Cause, Finding

_ZIP_LENGTH = 5
_SLOVAK_ZIP_CODE = re.compile(r"[0-9]{4,5}")

ODD_EMAIL = Cause(
    "consumer-odd-email",
    "100",
    en="“{value}” does not look like an e-mail address. Check it.",
    sk="„{value}“ nevyzerá ako e-mailová adresa. Skontrolujte ju.",
)
ODD_VAT_NUMBER = Cause(
    "consumer-odd-vat-number",
    "100",
    en="“{value}” does not look like a VAT number. A Slovak one is SK and 10 digits.",
    sk="„{value}“ nevyzerá ako IČ DPH. Slovenské má tvar SK a 10 číslic.",
)
VAT_CHECK = Cause(
    "consumer-vat-check",
    "100",
    en="The VAT number “{value}” fails its country's check. Look for a typing error.",
    sk="IČ DPH „{value}“ nespĺňa kontrolné pravidlá danej krajiny. Hľadajte preklep.",
)


def completed(row: Row) -> Row:
    """Return the row with a Slovak postcode as five digits, or with an error if it is not one.

    No column names the country, so the identification number decides.
    """
    values = {name: value for name, value in row.values.items() if name != "entered_by"}
    typed, findings = values.get("zip_code"), row.findings
    if typed and values.get("number", "").isdigit():
        if _SLOVAK_ZIP_CODE.fullmatch(digits := typed.replace(" ", "")):
            values["zip_code"] = digits.zfill(_ZIP_LENGTH)
        else:
            del values["zip_code"]
            findings += (NOT_A_ZIP_CODE.error(row.place("zip_code"), value=typed),)
    return replace(row, values=values, findings=findings)


def doubts(row: Row) -> list[Finding]:
    """Return warnings about details that are probably mistyped."""
    checks = (
        ("vat_number", identifiers.looks_like_vat_number, ODD_VAT_NUMBER),
        ("vat_number", _passes_vat_check, VAT_CHECK),
        ("email", _looks_like_email, ODD_EMAIL),
    )
    return [
        cause.warning(row.place(name), value=value)
        for name, looks_right, cause in checks
        if (value := row.values.get(name)) and not looks_right(value)
    ]


def _passes_vat_check(text: str) -> bool:
    """Return whether a VAT number passes its country's check.

    Text that is no VAT number at all passes, since it has a warning of its own.
    """
    return not (identifiers.looks_like_vat_number(text) and identifiers.fails_vat_check(text))


def _looks_like_email(text: str) -> bool:
    """Return whether the text is one e-mail address, or several separated by commas or semicolons."""
    try:
        for address in re.split(r"\s*[,;]\s*", text):
            validate_email(address)
    except ValidationError:
        return False
    return True
