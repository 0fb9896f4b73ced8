"""The studies. Each owns its model, tables, audit and report section, and imports no other."""
