"""File formats: from bytes to sheets of raw cells, and back. Private to ``spreadsheets``."""
