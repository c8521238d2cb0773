"""The seven data flows, each with its method of the ``Invoices`` service in the specification's spelling."""

from dataclasses import dataclass

from participants.roles import Right


@dataclass(frozen=True)
class Flow:
    code: str
    method: str
    right: Right
    types: tuple[str, ...]


_BUYERS, _PRODUCERS = Right.FETCH_BUYERS_STATEMENTS, Right.FETCH_PRODUCERS_STATEMENTS

FLOWS = (
    Flow("E-10_01", "DownloadSummaryDailyBuyBilling", _BUYERS, ("611", "601")),
    Flow("E-10_02", "DownloadMonthlyBuyBilling", _PRODUCERS, ("602",)),
    Flow("E-10_03", "DownloadSummaryMonthlyBuyBilling", _BUYERS, ("612", "602")),
    Flow("E-10_04", "DownloadMonthlyBuyFixes", _PRODUCERS, ("603",)),
    Flow("E-10_05", "DownloadSummaryMonthlyBuyFixes", _BUYERS, ("613", "603")),
    Flow("E-10_06", "DownloadSummarySupportBilling", _PRODUCERS, ("604",)),
    Flow("E-10_07", "DownloadSummarySupportFixies", _PRODUCERS, ("605",)),
)
