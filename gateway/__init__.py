"""SOAP services and clients, and signed mail."""
