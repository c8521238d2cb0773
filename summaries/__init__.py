"""Summary invoices with their e-invoices, and the reconciliation of those made outside the portal."""
