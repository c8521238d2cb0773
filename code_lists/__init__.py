"""The item codes of each system operator."""
