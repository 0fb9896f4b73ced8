"""What the built-in systems share: the tables under data/, and assumptions on plant."""
