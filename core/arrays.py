"""Type names for numpy values."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A float or an array of them. numpy's stubs cannot follow a union of the two through arithmetic.
Values: TypeAlias = Any
