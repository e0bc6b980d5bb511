"""The calculation, with no Qt."""
