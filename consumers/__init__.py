"""Metering points and who supplies them when."""
