"""The day-ahead market for energy and reserve, which the studies share."""
