"""How well the market model reproduces a year that happened."""
