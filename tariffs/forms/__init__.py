"""The forms of price lists, terms and meters."""
