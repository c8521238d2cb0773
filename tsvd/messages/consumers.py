"""UTILMD messages of the consumer registry, which pass between a supplier and the market operator."""

from dataclasses import dataclass
from enum import StrEnum

from tsvd.messages.base import Message

CONSUMER_FLOW = "E-08_01"


class ConsumerCategory(StrEnum):
    HOUSEHOLD = "household"
    UP_TO_30_MWH = "up_to_30_mwh"
    SOCIAL_FACILITY = "social_facility"
    OTHER = "other"


@dataclass(frozen=True, slots=True, kw_only=True)
class Assignment(Message):
    """A UTILMD 751, which assigns a consumer and a category to a metering point.

    ``period`` is the one day from which it holds; what it leaves out is cleared.
    """

    category: ConsumerCategory | None = None
    consumer: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Partner:
    """A consumer. ``number`` is its IČO, IČ DPH or DIČ; only an answer has the ``eic``."""

    number: str
    eic: str | None = None
    names: tuple[str, ...] = ()
    street: str | None = None
    house_number: str | None = None
    registration_number: str | None = None
    city: str | None = None
    zip_code: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ConsumerMessage(Message):
    """A 702 that asks for a consumer's EIC, or the 752 that gives it. Its ``point`` is empty."""

    partner: Partner
