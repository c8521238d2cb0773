"""The messages of an upload that are for another supplier, and so are sent only if the clerk ticks them."""

from collections.abc import Collection

from messages_app.checks.parties import is_for_another_supplier
from messages_app.submissions import Verdict

# The value of the one box for all that are too many to list.
FURTHER = "further"


class Unticked:
    """Decides which messages for another supplier are left out because the clerk did not tick them.

    ``ticked`` holds fingerprints. With None nobody can be asked, and nothing is left out.
    """

    def __init__(self, ticked: Collection[str] | None, *, most_listed: int) -> None:
        self._ticked = None if ticked is None else set(ticked)
        self._most_listed = most_listed
        self._listed: set[str] = set()

    def needs_a_tick(self, verdict: Verdict) -> bool:
        return self._ticked is not None and is_for_another_supplier(verdict)

    def leaves_out(self, verdict: Verdict) -> bool:
        """Return whether the message needs a tick and has none.

        Call it with the upload's verdicts in their order, since the first ones have boxes of their own.
        """
        return (
            self._ticked is not None
            and self.needs_a_tick(verdict)
            and self.box_of(verdict) not in self._ticked
        )

    def box_of(self, verdict: Verdict) -> str:
        """Returns the value of the box that sends a message that needs a tick."""
        fingerprint = verdict.document.fingerprint
        if len(self._listed) < self._most_listed:
            self._listed.add(fingerprint)
        return fingerprint if fingerprint in self._listed else FURTHER
