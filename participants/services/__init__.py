"""Writes to users, their credentials and the trusted authorities."""
