"""Labelling, saving and loading results."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._errors import InputError
from ._files import PathLike, replacing
from ._runtime import to_json
from ._version import __version__

FORMAT = 1
_PART = "seisbridge_complex_part"
_SINGLE = "seisbridge_data_array"


def labelled(
    dims: str | Sequence[str], values: Any, units: str, long_name: str
) -> xr.Variable:
    """A variable or coordinate with its attributes; `units` is "" for labels."""
    attrs = {"long_name": long_name, **({"units": units} if units else {})}
    return xr.Variable(dims, np.asarray(values), attrs)


def provenance(settings: Mapping[str, Any], **more: Any) -> dict[Hashable, Any]:
    """The attributes of every result: format, version and the settings used."""
    attrs: dict[Hashable, Any] = {
        "seisbridge_format": FORMAT,
        "seisbridge_version": __version__,
        "settings": to_json(settings),
    }
    attrs.update(more.items())
    return attrs


def settings_of(result: xr.Dataset | xr.DataArray | pd.DataFrame) -> dict[str, Any]:
    """The settings that made a result; empty for one that a user built."""
    return dict(json.loads(result.attrs.get("settings", "{}")))


def require_fields(result: Any, fields: Iterable[str], name: str, maker: str) -> None:
    """Check that the argument `name` is a Dataset such as `maker` returns."""
    if not isinstance(result, xr.Dataset):
        raise InputError(
            f"{name} must be a Dataset such as {maker} returns, "
            f"not a {type(result).__name__}."
        )
    if missing := [field for field in fields if field not in result.variables]:
        raise InputError(f"{name} has no {', '.join(missing)}; {maker} gives them.")


def save(result: xr.Dataset | xr.DataArray, path: PathLike) -> None:
    """Write a result as netCDF, complex values included, all or nothing."""
    if isinstance(result, xr.DataArray):
        name = result.name or "values"
        dataset = result.to_dataset(name=name).assign_attrs({_SINGLE: name})
    elif isinstance(result, xr.Dataset):
        dataset = result.copy()
    else:
        raise InputError(
            f"sb.save writes xarray results, not a {type(result).__name__}. "
            "A Survey has .write, and a table .to_csv."
        )
    for field, values in list(dataset.data_vars.items()):
        if values.dtype.kind == "c":
            parts = np.stack([values.values.real, values.values.imag], axis=-1)
            dataset[field] = ((*values.dims, _PART), parts, values.attrs)
    with replacing(path) as scratch:
        try:
            dataset.to_netcdf(scratch)
        except RuntimeError as error:  # how netCDF4 reports a failed write
            raise OSError(f"Cannot write {path} ({error}). Is the disk full?") from None


def load(path: PathLike) -> xr.Dataset | xr.DataArray:
    """Read what `save` or `to_netcdf` wrote, wholly into memory."""
    if not Path(path).is_file():
        raise InputError(f"There is no file {path}.")
    try:
        # Otherwise a variable in seconds could come back as a timedelta.
        dataset = xr.load_dataset(path, decode_times=False, decode_timedelta=False)
    except (OSError, ValueError):
        raise InputError(f"{path} is not a netCDF file, or is damaged.") from None
    single = dataset.attrs.pop(_SINGLE, None)
    written = (dataset[single] if single else dataset).attrs.get("seisbridge_format", 0)
    if written > FORMAT:
        raise InputError(
            f"{path} has format {written}, and this version reads up to {FORMAT}. "
            "Upgrade SeisBridge."
        )
    for field, values in list(dataset.data_vars.items()):
        if _PART in values.dims:
            joined = np.ascontiguousarray(values).view(np.result_type(values.dtype, 1j))
            dataset[field] = (values.dims[:-1], joined[..., 0], values.attrs)
    return dataset[single] if single else dataset
