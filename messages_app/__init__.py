"""Billing messages: entry, upload, the archive and delivery."""

from core import aliases

aliases.install()
