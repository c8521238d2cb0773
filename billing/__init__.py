"""The operator's month: meter states become readings, and readings become invoices."""
