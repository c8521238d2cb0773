"""Writes to complaints."""
