"""Market participants, their users and roles, and the scoping of data to the actor."""

from core import aliases

aliases.install()
