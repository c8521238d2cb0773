"""Reads and writes spreadsheets, makes their templates, and runs import and export jobs."""

from core import aliases

aliases.install()
