"""Laying scalars and 1-D arrays out along named dimensions."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._runtime import as_numbers

MOST_CASES = 50_000_000


def along(name: str, value: Any, dimension: str | None = None) -> xr.Variable:
    """A scalar stays one, a 1-D array gets the dimension, a DataArray keeps its own."""
    numbers = as_numbers(name, value)
    if numbers.size == 0:
        raise InputError(f"{name} is empty.")
    if isinstance(value, xr.DataArray):
        return xr.Variable(value.dims, numbers)
    if numbers.ndim > 1:
        raise InputError(
            f"{name} must be a number or a 1-D array, not of shape {numbers.shape}."
        )
    return xr.Variable([dimension or name] * numbers.ndim, numbers)


def joint_sizes(variables: Mapping[str, xr.Variable]) -> dict[Any, int]:
    """The dimensions of all the variables together, in order of appearance."""
    sizes: dict[Any, int] = {}
    for name, variable in variables.items():
        for dimension, size in variable.sizes.items():
            if sizes.setdefault(dimension, size) != size:
                raise InputError(
                    f"{name} has {size} values along '{dimension}', "
                    f"where others have {sizes[dimension]}."
                )
    if (count := math.prod(sizes.values())) > MOST_CASES:
        raise InputError(
            f"Every combination of {sizes} makes {count:,} cases; the limit is "
            f"{MOST_CASES:,}. To pair values instead, give them as DataArrays along "
            "one dimension."
        )
    return sizes


def flattened(variable: xr.Variable, sizes: Mapping[Any, int]) -> NDArray[Any]:
    """One value for each combination."""
    return np.ravel(variable.set_dims(dict(sizes)).values)
