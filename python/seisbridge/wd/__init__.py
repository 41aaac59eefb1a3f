"""The wavelength-depth (W/D) transform: Vs and Vp from many curves and few inversions.

`transform` runs every step. Alone they are `cluster`, `reference_curve`,
`sb.masw.invert`, `relationship`, `time_average` and `interval`.
"""

from ._clusters import cluster, reference_curve
from ._steps import interval, relationship, time_average
from ._transform import transform

__all__ = [
    "cluster",
    "interval",
    "reference_curve",
    "relationship",
    "time_average",
    "transform",
]
