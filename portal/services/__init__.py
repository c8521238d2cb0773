"""Work on the whole installation, for the operator's commands."""
