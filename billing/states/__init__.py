"""Turns meter states into readings: the 810s, 860s and 870s. docs/meter-states.md gives the rules."""
