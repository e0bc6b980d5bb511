"""Editors, panes and drawings. They show values and emit edits, and compute no physics."""
