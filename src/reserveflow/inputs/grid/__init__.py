"""Nodal AC grids, and their reduction to zonal PTDFs and corridors."""
