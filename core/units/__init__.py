"""Quantities as text: reading them into SI, and showing them in a unit system."""

from .display import SYSTEMS, Unit, Units, format_number
from .kinds import Kind
from .quantity import Quantity, parse_quantity
from .symbols import ATMOSPHERE, GRAVITY

__all__ = ["ATMOSPHERE", "GRAVITY", "SYSTEMS", "Kind", "Quantity", "Unit", "Units", "format_number", "parse_quantity"]
