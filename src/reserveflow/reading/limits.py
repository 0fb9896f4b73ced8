"""How much input is accepted."""

MAX_BYTES = 500_000_000
"""Of a file, and of a workbook's content once unpacked."""
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
"""Of a table, and of a series on its regular steps."""
MAX_ZONES = 500
