"""The train as masses and resistances, and its motion."""
