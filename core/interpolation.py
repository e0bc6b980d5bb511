"""Forward and inverse interpolation in tables, by fractional index."""

import numpy as np

from .arrays import Array, Values


def index_within(values: Array, bound: Values) -> Values:
    """The highest fractional index along the last axis at which `values` is within `bound`; −1 if there is none."""
    count = values.shape[-1]
    last = np.where(values <= bound[..., None], np.arange(count), -1).max(axis=-1)
    index = np.clip(last, 0, count - 2)
    low, high = along_last_axis(values, index), along_last_axis(values, index + 1)
    inside = (last >= 0) & (last < count - 1)
    return np.where(inside, index + (np.where(inside, bound, 0) - low) / np.where(inside, high - low, 1.0), last)


def along_last_axis(values: Array, place: Values) -> Array:
    """`values` interpolated at a fractional index along its last axis."""
    values = np.broadcast_to(values, (*np.shape(place), values.shape[-1]))
    index = np.clip(place, 0, values.shape[-1] - 2).astype(np.intp)[..., None]
    low, high = (np.take_along_axis(values, index + side, -1)[..., 0] for side in (0, 1))
    between: Array = low + (place - index[..., 0]) * (high - low)
    return between


def along_first_axis(table: Array, place: Values) -> Array:
    """`table` interpolated at fractional indices along its first axis."""
    index = np.clip(place, 0, len(table) - 2).astype(np.intp)
    share = (place - index).reshape(-1, *[1] * (table.ndim - 1))
    between: Array = table[index] + share * (table[index + 1] - table[index])
    return between
