"""System tables: the one description of a power system that every study reads."""
