"""What the `isfu` commands do beyond reading their arguments."""
