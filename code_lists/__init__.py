"""The item codes of each system operator."""

from core import aliases

aliases.install()
