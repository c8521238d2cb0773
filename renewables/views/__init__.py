"""The pages of the renewables settlement."""
