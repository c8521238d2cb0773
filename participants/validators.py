"""Validators of the model fields that hold EICs and address ranges."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from pages import formats
from tsvd import eic

_WORD = re.compile(r"[^\s,;]+")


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
