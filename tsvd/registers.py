"""The unit that a register's code implies, for readings that state none."""

import re

NO_UNIT = "ZZ"

# From the operators' code lists and OBIS. The first match wins, as a maximum's code also says "active".
_UNITS = (
    ("K3", re.compile(r"JAL|^J[1K]24|^REACT$|\b[3-8]\.8\.\d")),
    ("KWT", re.compile(r"MAX|VYKON|\b[12]\.6\.\d")),
    ("KWH", re.compile(r"CINNY_ODBER|CINELE|CIEL|^(ACT|LOSS|[VNJ1]T)$|\b[12]\.8\.\d")),
)


def implied_unit(register: str) -> str:
    """Return the unit in which the INVOIC guide bills such a register, or ``NO_UNIT`` for an unknown code."""
    return next((unit for unit, pattern in _UNITS if pattern.search(register.upper())), NO_UNIT)
