"""The report and its figures, drawn from the result tables, the system and the saved networks."""
