"""The user's designs in SQLite, and the examples that ship with the program."""
