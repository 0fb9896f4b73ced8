"""The report and its figures, drawn from the result tables alone."""
