"""A train over a line: the run, the ratings and their assessment."""
