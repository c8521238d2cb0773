"""Validators for the payment symbols of a contract."""

from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

validate_variable_symbol = RegexValidator(r"\A[0-9]{1,10}\Z", _("A variable symbol has up to 10 digits."))
validate_constant_symbol = RegexValidator(r"\A[0-9]{1,4}\Z", _("A constant symbol has up to 4 digits."))
