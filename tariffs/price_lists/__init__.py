"""Reads a price list's versions from rows, checks them, and compares them with those that are stored."""
