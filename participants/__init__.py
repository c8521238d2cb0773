"""Market participants, their users and roles, and the scoping of data to the one who acts."""

from core import aliases

aliases.install()
