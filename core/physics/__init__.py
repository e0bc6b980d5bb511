"""Pure numpy functions, in SI units.

Any number in a design or an operating point may be an array of variants. Such an array ends in an axis of
length one, along which the crank angle runs, so one point, a map and ten thousand designs share this code.
"""
