"""Water values and guide curves for reservoirs."""
