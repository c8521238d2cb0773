"""Keeps the stored findings in line with what the rules would find now."""

from verification.checking.months import Progress, check_month, progress, request_month, skipped
from verification.checking.worker import catch_up

__all__ = ["Progress", "catch_up", "check_month", "progress", "request_month", "skipped"]
