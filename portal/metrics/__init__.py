"""Prometheus metrics. All are read from the database, so any web process gives the whole portal's."""
