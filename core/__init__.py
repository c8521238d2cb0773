"""Helpers that every app shares: database access, leases, ordered queues and logging. It has no models."""
