"""Published empirical laws, each selectable by name."""
