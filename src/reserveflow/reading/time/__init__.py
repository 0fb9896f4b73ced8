"""From the time columns of a sheet to a regular index in UTC."""
