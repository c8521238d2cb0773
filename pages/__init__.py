"""What every page is built from: formats, form rendering, tables and downloads. No models."""

from core import aliases

aliases.install()
