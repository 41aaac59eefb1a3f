"""What profiles, sections and maps of Vs have in common."""

from collections.abc import Sequence
from typing import Any

import xarray as xr

from .._results import labelled

BEDROCK_VS = 760.0
VS30_DEPTH = 30.0


def site_fields(
    dims: str | Sequence[str], vs30: Any, reach: Any
) -> dict[str, xr.Variable]:
    """Vs30, the depth of investigation, and whether the first rests on more."""
    return {
        "depth_of_investigation": labelled(dims, reach, "m", "depth of investigation"),
        "vs30": labelled(dims, vs30, "m/s", "Vs30"),
        "vs30_extrapolated": labelled(
            dims, reach < VS30_DEPTH, "", "the data do not reach 30 m"
        ),
    }
