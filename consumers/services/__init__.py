"""Every write to the registry. Each service plans a batch of rows, and applies it whole or not at all."""
