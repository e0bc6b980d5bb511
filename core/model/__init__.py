"""Frozen, validated records in SI units."""
