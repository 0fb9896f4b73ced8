"""A window's program in variables that need fewer rows. Its optimum and prices are the same.

Each form looks up the rows that it could drop by name, and compares them with the program's own
numbers in every window. It takes a cluster, a reservoir or a corridor only if those rows read as
it expects, and no other row, bound or cost could tell the difference. All else stays as written.
"""
