"""Reports: what is missing, what went through, and how complaints end."""

from core import aliases

aliases.install()
