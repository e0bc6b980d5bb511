"""Pure numpy functions, in SI units.

Any number in a design or an operating point may be an array of variants. Such an array ends in an axis of
length one, along which the crank angle runs, so one point, a map and ten thousand designs share this code.
"""

import numpy as np

# glibc hands freed memory back to the system until it has seen one large block freed. Without this, every
# temporary array is faulted in afresh, which doubles the time of a sweep.
np.empty(8 * 2**20, np.uint8)
