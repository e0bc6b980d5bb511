"""Fitting a design to what was measured on the real engine."""
