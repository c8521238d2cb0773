"""Validators for the details that a statement carries."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _
from stdnum import bic, iban

from consumers import identifiers

validate_variable_symbol = RegexValidator(r"\A[0-9]{1,10}\Z", _("A variable symbol has up to 10 digits."))
validate_constant_symbol = RegexValidator(r"\A[0-9]{1,4}\Z", _("A constant symbol has up to 4 digits."))
validate_country = RegexValidator(r"\A[A-Z]{2}\Z", _("Enter the country's two capital letters, such as SK."))
validate_tax_number = RegexValidator(r"\A[1-9][0-9]{9}\Z", _("A DIČ has 10 digits."))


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
