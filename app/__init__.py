"""The entry point, the commands and the main window."""
