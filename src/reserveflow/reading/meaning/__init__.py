"""What the cells of a sheet stand for: their numbers, units, signs and areas."""
