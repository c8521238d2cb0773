"""The registry's pages, a module for each group of them."""
