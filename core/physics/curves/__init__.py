"""Fit and forces in a curve."""
