"""Recordings and routes drawn on maps."""
