"""Exports invoices and readings a row a line, for any search or as what is new since the last export."""
