"""The supplier's check of its invoices, and what becomes of its findings."""
