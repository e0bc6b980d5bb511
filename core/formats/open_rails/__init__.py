"""Open Rails' files."""
