"""Forward modelling of wavefields, reflectivity and flow."""

from ._elastic import elastic, elastic_snapshots
from ._elastic_model import elastic_model
from ._grains import grain_statistics
from ._ground import Soil, layered_ground
from ._infiltration import Injection, infiltration
from ._layered import layered
from ._reflectivity import FracturedLayer, Layer, reflectivity, seismogram
from ._wet_sand import flow_velocities, wet_sand

__all__ = [
    "FracturedLayer",
    "Injection",
    "Layer",
    "Soil",
    "elastic",
    "elastic_model",
    "elastic_snapshots",
    "flow_velocities",
    "grain_statistics",
    "infiltration",
    "layered",
    "layered_ground",
    "reflectivity",
    "seismogram",
    "wet_sand",
]
