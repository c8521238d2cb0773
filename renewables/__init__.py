"""The settlement of support for renewables: parties, contracts, evaluations and their statements."""

from core import aliases

aliases.install()
