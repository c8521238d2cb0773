"""The checks that need the database. Each takes a batch of verdicts and adds its findings to them."""
