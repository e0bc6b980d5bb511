"""The result panes."""
