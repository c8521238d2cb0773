"""A page for each report, and one for the rows behind it."""
