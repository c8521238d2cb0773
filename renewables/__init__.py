"""The settlement of support for renewables: parties, contracts, evaluations and their statements."""
