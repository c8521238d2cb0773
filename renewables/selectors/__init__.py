"""Reads of statements, plants, contracts and due evaluations."""

from renewables.selectors.statements import Month, corrections_of, months_of, statements

__all__ = ["Month", "corrections_of", "months_of", "statements"]
