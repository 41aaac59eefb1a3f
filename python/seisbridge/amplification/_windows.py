"""Ranges of offset and frequency."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._runtime import as_numbers


def within(offset: NDArray[np.float64], offsets: Any) -> NDArray[np.bool_]:
    edges = (0, np.inf) if offsets is None else offsets
    least, greatest = ranges("offsets", [edges])[0]
    inside = (offset >= least) & (offset <= greatest)
    if not inside.any():
        span = f"{offset.min():g} to {offset.max():g} m" if len(offset) else "nowhere"
        raise InputError(
            f"The offset window, {least:g} to {greatest:g} m, is empty: the offsets "
            f"run from {span}."
        )
    return np.asarray(inside)


def ranges(name: str, values: Any) -> NDArray[np.float64]:
    limits = np.atleast_2d(as_numbers(name, values))
    if limits.shape[1:] != (2,) or not np.all(limits[:, 0] <= limits[:, 1]):
        raise InputError(f"{name} must be given as (least, greatest), not {values!r}.")
    return limits
