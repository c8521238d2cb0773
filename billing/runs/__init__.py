"""The billing run: it compares what it would bill now with what is billed, and sends the difference."""
