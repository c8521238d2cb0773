"""The benchmark cases. Each module has a ``run`` that takes the lab and gives its figures."""
