"""A line, and fitting one to measurements."""
