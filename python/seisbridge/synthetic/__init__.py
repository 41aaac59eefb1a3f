"""Seeded surveys with their true model, for examples and tests."""

from ._dunes import DuneLine, dune_line, elastic_dune_line
from ._monitoring import dune_injection, dune_monitoring, repeat_surveys
from ._noise import noise
from ._sabkha import sabkha
from ._sandstone import sandstone_cube, sandstone_layers
from ._surface_waves import landstreamer, site

__all__ = [
    "DuneLine",
    "dune_injection",
    "dune_line",
    "dune_monitoring",
    "elastic_dune_line",
    "landstreamer",
    "noise",
    "repeat_surveys",
    "sabkha",
    "sandstone_cube",
    "sandstone_layers",
    "site",
]
