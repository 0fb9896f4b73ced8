"""Result tables of the procurement study."""
