"""Checks of arguments that several subjects share."""

import numbers
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError
from ._runtime import as_numbers, call


def pair(name: str, values: Any, meaning: str) -> tuple[Any, Any]:
    try:
        first, second = values
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair: {meaning}.") from None
    return first, second


def index_among(name: str, number: Any, count: int) -> int:
    """An index from 0, where a negative one counts from the end."""
    if not isinstance(number, numbers.Integral) or not -count <= int(number) < count:
        raise InputError(f"{name} counts from 0 to {count - 1}; it cannot be {number}.")
    return int(number) % count


def broadcast(**given: Any) -> dict[str, NDArray[np.float64]]:
    """Numbers and arrays in one shape."""
    arrays = {name: as_numbers(name, values) for name, values in given.items()}
    try:
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values())))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"These shapes do not broadcast: {shapes}.") from None


def broadcast_labelled(**given: Any) -> dict[str, xr.DataArray]:
    """Numbers with either arrays or DataArrays, on one grid."""
    plain = {n: v for n, v in given.items() if not isinstance(v, xr.DataArray)}
    if len(plain) == len(given):
        return {name: xr.DataArray(each) for name, each in broadcast(**given).items()}
    for name, values in plain.items():
        if (number := as_numbers(name, values)).ndim:
            raise InputError(
                f"Beside a DataArray, {name} must be one too, or a number."
            )
        given[name] = xr.DataArray(number)
    try:
        return dict(zip(given, xr.broadcast(*xr.align(*given.values(), join="exact"))))
    except ValueError:
        raise InputError(f"{', '.join(given)} must be on one grid.") from None


def elementwise(entry: str, arrays: dict[str, Any], **settings: Any) -> NDArray[Any]:
    """Call a kernel that gives one value for each element of arrays that broadcast."""
    together = broadcast(**arrays)
    flat: dict[str, Any] = {name: each.ravel() for name, each in together.items()}
    shape = next(iter(together.values())).shape
    return np.reshape(call(entry, **flat, **settings), shape)
