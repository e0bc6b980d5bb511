"""Type names for numpy values."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A float or an array of them. numpy's stubs cannot follow a union of the two through arithmetic.
Values: TypeAlias = Any


def scalar(value: Values) -> float:
    """The one number that `value` holds."""
    return float(np.asarray(value).item())
