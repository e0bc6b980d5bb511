"""The panes about loads and lines."""
