"""Compares an operator's own list of documents with what the portal delivered to the supplier.

It is an upload job that writes nothing. Its result is the job's summary and details.
"""
