"""Locomotives and trains."""
