"""A past year of Northern Europe as 15 bidding zones, and what was observed in it."""
