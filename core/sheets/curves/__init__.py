"""The panes about one curve."""
