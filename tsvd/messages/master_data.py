"""UTILMD messages in which a supplier and an operator tell each other about a metering point."""

from dataclasses import dataclass

from tsvd.messages.base import Message


@dataclass(frozen=True, slots=True, kw_only=True)
class Agreement:
    """The kind of contract at a metering point, and its tariff.

    ``kind`` is E01 for the customer's own contract with the operator, and E02 for a combined one.
    """

    kind: str
    tariff: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Characteristic:
    """A ``CCI`` with its ``CAV``: 221 reserved capacity, 780 kind of metering, 782 household or not."""

    id: str
    code: str | None = None
    value: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MasterData(Message):
    """A UTILMD 020 or 021, with master data of a metering point.

    ``period`` is the one day from which the data hold. Attached documents are ``DM`` references.
    """

    process: str | None = None
    notes: tuple[str, ...] = ()
    agreement: Agreement | None = None
    characteristics: tuple[Characteristic, ...] = ()
    # The business partner number of the connection contract's new holder.
    new_holder: str | None = None
    # Any further holders that the message names.
    co_holders: tuple[str, ...] = ()

    @property
    def documents(self) -> tuple[str, ...]:
        return tuple(reference.value for reference in self.references if reference.qualifier == "DM")
