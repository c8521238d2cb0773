class RefusalError(Exception):
    """Nothing was written. The text is for the user."""
