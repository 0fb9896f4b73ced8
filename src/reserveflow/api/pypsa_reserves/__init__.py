"""`add_reserve_constraints`, for a PyPSA network that reserveflow did not build."""
