"""What the app reads."""
