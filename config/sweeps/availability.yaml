# Thermal availability five points below and above the assumption, for whole years.
name: sweep-availability
sweep:
  grid:
    europe.availability.shift: [-0.05, 0.05]
