# No download at all. The weather is seeded and synthetic, and every output says so.
name: offline
weather:
  source: synthetic
