"""The preview of a billing run: its totals, its outliers, what it leaves out, and each invoice explained."""

from billing.previews.collecting import Preview
from billing.previews.selectors import left_out_of
from billing.previews.totals import describe

__all__ = ["Preview", "describe", "left_out_of"]
