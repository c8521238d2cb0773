"""Signed and encrypted mail (S/MIME), and the servers that carry it."""
