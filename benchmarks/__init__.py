"""Measures the portal beside baselines of stock parts. See docs/performance.md."""
