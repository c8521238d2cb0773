"""The uploads of price lists, terms and meters."""
