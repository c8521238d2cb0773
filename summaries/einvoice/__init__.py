"""A summary invoice as an e-invoice: UBL 2.1 under Peppol BIS Billing 3.0. It needs no Django."""

from summaries.einvoice.details import missing_details
from summaries.einvoice.document import write

__all__ = ["missing_details", "write"]
