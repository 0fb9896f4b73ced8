"""Imbalance settlement with learning agents, under six cross-border arrangements.

After van der Veen, Abbasy and Hakvoort (2011). Arrays have a leading axis of rows: one row is
one seeded run of one variant of the inputs, and all rows play each round together.
"""
