"""Writes, and the reads that only the hub may make."""
