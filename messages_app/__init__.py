"""Billing messages: entry, upload, the archive and delivery."""
