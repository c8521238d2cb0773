"""Typed, frozen messages: what a message says, free of its XML spelling."""
