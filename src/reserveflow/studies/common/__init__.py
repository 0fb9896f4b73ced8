"""What several studies use: statistics, audit and comparison rows, and a finished run."""
