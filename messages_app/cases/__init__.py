"""How messages bear on each other: corrections, cancellations, and what is in force."""
