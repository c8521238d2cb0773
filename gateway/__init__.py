"""SOAP services and clients, and signed mail."""

from core import aliases

aliases.install()
