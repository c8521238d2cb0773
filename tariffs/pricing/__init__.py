"""Prices an OOM's period from its terms, its tariff and its readings. There is no database in it."""
