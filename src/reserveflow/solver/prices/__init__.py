"""The choice of one set of prices where several duals are optimal."""
