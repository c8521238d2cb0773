"""The pages about messages, a module for each group of them."""
