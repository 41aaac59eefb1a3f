"""The only place where a NumPy array becomes an address."""

from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError

MOST_VALUES = 2**31 - 1


class ArrayParameter(NamedTuple):
    """What a C# entry declares for one of its arrays."""

    dtype: np.dtype[Any]
    dimensions: int
    is_output: bool


def prepare(name: str, value: Any, wanted: ArrayParameter) -> np.ndarray[Any, Any]:
    """Return `value` laid out exactly as C# will read it, copying only if needed."""
    # Before converting: a broadcast view can be far larger than memory.
    _check_size(name, value)
    if wanted.is_output and not (_is_ready(value, wanted) and value.flags.writeable):
        raise TypeError(f"{name} must be a writable C-ordered {wanted.dtype} array")
    if not _is_ready(value, wanted):
        value = _convert(name, value, wanted)
        _check_size(name, value)
    return value  # type: ignore[no-any-return]


def as_numbers(name: str, value: Any, dtype: Any = float) -> np.ndarray[Any, Any]:
    """Return `value` as an array of any shape; masked entries become NaN."""
    try:
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(
                value.astype(np.result_type(value, np.float32)), np.nan
            )
        given = np.asarray(value)
        if given.dtype == dtype:
            return given
        kind = np.dtype(dtype).kind
        if given.dtype.kind in "mM" or (given.dtype.kind == "c" and kind != "c"):
            raise TypeError(f"it holds {given.dtype} values")
        with np.errstate(invalid="ignore", over="ignore"):
            array = given.astype(dtype)
        if kind in "iub" and not np.array_equal(array, given):
            raise ValueError(f"not all of its values fit {array.dtype}")
        return array
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}.") from None


def _check_size(name: str, value: Any) -> None:
    if isinstance(value, np.ndarray) and max((value.size, *value.shape)) > MOST_VALUES:
        raise InputError(
            f"{name} has the shape {value.shape}; one call takes at most "
            f"{MOST_VALUES:,} values. Process it in parts."
        )


def _is_ready(value: Any, wanted: ArrayParameter) -> bool:
    return (
        type(value) is np.ndarray
        and value.dtype == wanted.dtype
        and value.ndim == wanted.dimensions
        and value.flags.c_contiguous
        and value.flags.aligned
    )


def _convert(name: str, value: Any, wanted: ArrayParameter) -> np.ndarray[Any, Any]:
    array = np.atleast_1d(as_numbers(name, value, wanted.dtype))
    if array.ndim != wanted.dimensions:
        raise InputError(
            f"{name} must be {wanted.dimensions}-D, but has the shape {array.shape}."
        )
    return np.require(array, requirements=["C", "A", "E"])
