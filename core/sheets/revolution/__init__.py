"""The panes about one turn of the wheels."""
