"""The baselines: the portal's work done with stock parts, as well as a careful developer would do it."""
