"""Starting points for the simplex method. None of them can change an optimum."""
