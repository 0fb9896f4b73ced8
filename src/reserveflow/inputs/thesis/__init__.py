"""Northern Europe 2030: one way to produce system tables."""
