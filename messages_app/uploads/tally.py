"""Sums up an upload's verdicts as they come, without keeping them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils import translation

from messages_app.submissions import Outcome, Verdict
from pages import formats
from participants.selectors import names_by_eic
from spreadsheets.findings import FindingList
from spreadsheets.importers import Review
from tsvd import Period

_LISTED_MESSAGES = 100


@dataclass(slots=True)
class _Sum:
    count: int = 0
    net_amount: Decimal | None = None
    energy_kwh: Decimal | None = None


class Tally:
    def __init__(self, findings: FindingList) -> None:
        self._findings = findings
        self._outcomes: Counter[Outcome] = Counter()
        # By recipient, type and currency.
        self._sums: defaultdict[tuple[str, str, str], _Sum] = defaultdict(_Sum)
        self._listed: list[dict[str, Any]] = []
        self._digest = hashlib.sha256()

    def add(self, verdicts: Sequence[Verdict]) -> None:
        self._listed += map(_listed, verdicts[: _LISTED_MESSAGES - len(self._listed)])
        for verdict in verdicts:
            outcome, document = verdict.outcome, verdict.document
            self._outcomes[outcome] += 1
            self._findings.extend(verdict.remarks)
            if outcome is Outcome.ACCEPTED:
                self._digest.update((document.fingerprint + verdict.remarks_digest).encode())
                total = self._sums[document.recipient_eic, document.transaction, document.currency]
                total.count += 1
                total.net_amount = _plus(total.net_amount, document.net_amount)
                total.energy_kwh = _plus(total.energy_kwh, document.energy_kwh)

    def review(self, *, count: int) -> Review:
        """``count`` is of all the upload's messages. Those without a verdict could not be built."""
        judged = self._outcomes.total()
        outcomes = self._outcomes + Counter({Outcome.REFUSED: count - judged})
        names = names_by_eic([*(key[0] for key in self._sums), *(each["recipient"] for each in self._listed)])
        summary = {
            **{outcome.value: outcomes[outcome] for outcome in Outcome},
            "recipients": self._totals_by_recipient(names),
            "messages": [
                each | {"recipient": names.get(each["recipient"], each["recipient"])} for each in self._listed
            ],
            "unlisted": judged - len(self._listed),
        }
        return self._findings.review(
            changes=outcomes[Outcome.ACCEPTED], digest=self._digest.hexdigest(), summary=summary
        )

    def _totals_by_recipient(self, names: dict[str, str]) -> list[dict[str, Any]]:
        return [
            {
                "eic": recipient,
                "name": names.get(recipient, ""),
                "transaction": code,
                "count": total.count,
                "currency": currency,
                "net_amount": _exact(total.net_amount),
                "energy_kwh": _exact(total.energy_kwh),
            }
            for (recipient, code, currency), total in sorted(self._sums.items())
        ]


def _listed(verdict: Verdict) -> dict[str, Any]:
    message = verdict.message
    return {
        "pk": verdict.stored_pk,
        "outcome": verdict.outcome.value,
        "transaction": message.transaction,
        "access_ref": message.access_ref,
        "point": message.point,
        "recipient": message.recipient,
        "period": {language: _period_in(language, message.period) for language in ("en", "sk")},
        "currency": verdict.document.currency,
        "net_amount": _exact(_plus(None, verdict.document.net_amount)),
        "energy_kwh": _exact(_plus(None, verdict.document.energy_kwh)),
    }


def _period_in(language: str, period: Period) -> str:
    with translation.override(language):
        return formats.period(period)


def _plus(total: Decimal | None, value: Decimal | None) -> Decimal | None:
    return total if value is None else value + (0 if total is None else total)


def _exact(value: Decimal | None) -> str | None:
    """As text, which JSON keeps exactly."""
    return None if value is None else str(value)
