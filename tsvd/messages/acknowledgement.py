"""The APERAK 799, which says whether a message was accepted, and why not."""

from dataclasses import dataclass

from tsvd.messages.base import Message


@dataclass(frozen=True, slots=True, kw_only=True)
class Remark:
    """An ``ERC`` segment: a three-digit code with up to five texts."""

    is_error: bool
    code: str
    texts: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Acknowledgement(Message):
    """An APERAK: the answer that accepts or refuses a message.

    Its ``ACW`` reference is the message that it answers. It has no ``point``; ``period`` is its day.
    """

    is_accepted: bool
    remarks: tuple[Remark, ...]
