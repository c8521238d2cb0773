"""One spreadsheet reader, one safe writer, templates, and import jobs."""

from core import aliases

aliases.install()
