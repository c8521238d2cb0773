"""Field validators."""

from django.core.exceptions import ValidationError

from pages import formats
from tsvd import eic


def validate_eic(value: str) -> None:
    if fault := eic.fault(value):
        raise ValidationError(formats.text(fault.text), code=fault.cause)
