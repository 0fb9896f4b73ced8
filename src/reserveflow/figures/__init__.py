"""Blocks of a page, the style of charts, and numbers as words."""
