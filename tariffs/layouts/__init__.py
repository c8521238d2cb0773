"""The columns of the templates of price lists, terms and meters."""
