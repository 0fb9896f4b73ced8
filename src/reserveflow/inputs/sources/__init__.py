"""Public files that the workflow downloads: what they are, and how they are fetched."""
