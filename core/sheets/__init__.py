"""Results laid out as charts, facts and tables, for the window, the commands and the report alike."""
