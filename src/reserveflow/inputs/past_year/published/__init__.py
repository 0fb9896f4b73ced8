"""Public copies of what was observed in 2017, 2018, 2023 and 2024, as observed tables."""
