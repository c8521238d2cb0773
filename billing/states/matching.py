"""Compares the meter numbers that a clerk gives with those that the operator has."""

from collections.abc import Collection


def loosely(meter: str) -> str:
    """Return a meter's number without its spaces and leading zeros, which spreadsheets lose."""
    return "".join(meter.casefold().split()).lstrip("0")


def meters_called(given: str, numbers: Collection[str]) -> set[str]:
    """Return those of the numbers that are ``given`` exactly or, failing that, loosely."""
    exact = {number for number in numbers if number.casefold() == given.casefold()}
    return exact or {number for number in numbers if loosely(number) == loosely(given)}
