"""Logging, set up once for the web server, the workers and the commands. Needs no Django settings."""
