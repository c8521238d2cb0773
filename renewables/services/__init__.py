"""Plans and publishes statements, and answers requests for them."""
