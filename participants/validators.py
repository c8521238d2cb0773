"""Validators of the model fields that hold EICs, address ranges and billing details."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _
from stdnum import bic, iban

from pages import formats
from participants import identifiers
from tsvd import eic

_WORD = re.compile(r"[^\s,;]+")

validate_country = RegexValidator(r"\A[A-Z]{2}\Z", _("Enter the country's two capital letters, such as SK."))
validate_tax_number = RegexValidator(r"\A[1-9][0-9]{9}\Z", _("A DIČ has 10 digits."))


def validate_eic(value: str) -> None:
    if fault := eic.fault(value):
        raise ValidationError(formats.text(fault.text), code=fault.cause)


def networks_in(text: str) -> list[IPv4Network | IPv6Network]:
    return [ip_network(word) for word in _WORD.findall(text)]


def validate_networks(text: str) -> None:
    for word in _WORD.findall(text):
        try:
            ip_network(word)
        except ValueError:
            message = _("“%(value)s” is not an IP address, or a range that starts at its first address.")
            raise ValidationError(message, code="invalid", params={"value": word}) from None


def validate_iban(value: str) -> None:
    if not iban.is_valid(value):
        raise ValidationError(_("This is not an IBAN, or has a typing error."))


def validate_bic(value: str) -> None:
    if not bic.is_valid(value):
        raise ValidationError(_("A BIC has 8 or 11 letters and digits."))


def validate_company_number(value: str) -> None:
    if not (value.isascii() and value.isdigit() and len(value) == 8):
        raise ValidationError(_("An IČO has 8 digits."))


def validate_vat_number(value: str) -> None:
    if not identifiers.looks_like_vat_number(value):
        raise ValidationError(_("An IČ DPH is the country's code and a number, such as SK and 10 digits."))


def validate_one_line(value: str) -> None:
    if not value.isprintable():
        raise ValidationError(_("Remove the line break or other invisible character."))
