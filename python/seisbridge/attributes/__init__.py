"""The dispersion attribute Dp: from stacked traces to a map of pore fluid."""

from ._boreholes import calibrate
from ._cube import dispersion_cube
from ._dispersion import balance, dispersion, spwvd
from ._horizons import read_horizon
from ._maps import horizon_map
from ._tuning import detune, feasibility

__all__ = [
    "balance",
    "calibrate",
    "detune",
    "dispersion",
    "dispersion_cube",
    "feasibility",
    "horizon_map",
    "read_horizon",
    "spwvd",
]
