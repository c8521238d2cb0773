"""The log: one set-up for the web server, the workers and the commands. Needs no Django settings."""
