"""What jobs need around them: logs, locks, fingerprints, atomic output and paths."""
