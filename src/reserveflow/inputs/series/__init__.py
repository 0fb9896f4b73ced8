"""Hourly weather, load and inflow of Northern Europe 2030."""
