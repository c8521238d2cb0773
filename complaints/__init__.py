"""Complaints (reklamácie): their subjects, states, deadlines and notices."""
