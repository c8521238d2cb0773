"""The registry: metering points, who supplies them when, consumers and their assignments."""

from core import aliases

aliases.install()
