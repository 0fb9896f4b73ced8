"""Energy and FRR cleared together, hour by hour, in windows of one day."""
