"""Parses, checks and writes XML documents under any grammar, and generates their schemas."""
