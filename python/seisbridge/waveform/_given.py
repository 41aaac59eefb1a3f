"""A caller's section or profile, as C#'s GivenSection."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError
from .._runtime import as_numbers
from ..masw._inputs import start_profile
from ..refraction._picks import with_map_positions
from ..refraction._sections import hung, plane

_PROPERTIES = ("vs", "vp", "qs")


def given_section(
    section: Any, name: str, geometry: pd.DataFrame, positions: Any
) -> dict[str, Any]:
    """The arguments `x` and `depth`, and a (depth, x) table of each property."""
    nothing = np.empty((0, 0))
    if section is None:
        return {"x": [], "depth": [], **dict.fromkeys(_PROPERTIES, nothing)}
    along = positions[:, ::2]
    line = xr.Dataset(coords={"x": [along.min(), along.max()]})
    if isinstance(section, xr.DataArray):
        known = section.name if section.name in _PROPERTIES else "vs"
        section = section.to_dataset(name=known)
    if not (isinstance(section, xr.Dataset) and {"x", "station"} & set(section.dims)):
        profile = start_profile(section).set_index("depth").to_xarray()
        if isinstance(section, xr.Dataset) and "qs" in section:
            profile["qs"] = section["qs"].interp(depth=profile["depth"])
        section = profile.expand_dims(x=line["x"].values)
    cells = plane(section, name, beside=with_map_positions(line, geometry))
    names = [each for each in _PROPERTIES if each in cells and cells[each].count()]
    if not {"vs", "vp"} & set(names):
        raise InputError(f"{name} must hold values of vs or vp, in m/s.")
    x = as_numbers("x", cells["x"].values)
    if x[-1] < along.min() or x[0] > along.max():
        raise InputError(
            f"{name} spans x = {x[0]:g} to {x[-1]:g} m, but the records "
            f"{along.min():g} to {along.max():g} m. Both need the same x."
        )
    cells = hung(cells[names])
    tables = {n: cells[n].values if n in names else nothing for n in _PROPERTIES}
    return {"x": x, "depth": cells["depth"].values, **tables}
