"""How a name, a number, a unit or a time stamp may be written in one cell."""
