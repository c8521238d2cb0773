"""Complaints (reklamácie): their subjects, states, deadlines and notices."""

from core import aliases

aliases.install()
