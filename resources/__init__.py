"""What the graph works with: warehouse, inbox, quality gate and compute pool. Not public API."""
