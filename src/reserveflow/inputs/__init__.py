"""Ways to make system tables from public data."""
