"""Turns wide tables of quarter-hours into 890s and, if the clerk wishes, into the 810s that sum them."""
