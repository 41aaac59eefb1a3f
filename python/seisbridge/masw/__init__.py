"""Multichannel analysis of surface waves: images, picks and inversion."""

from ._image import image
from ._inputs import read_curve
from ._invert import invert
from ._invert_line import invert_line
from ._invert_records import invert_records
from ._modelled import modelled_records
from ._pick import pick
from ._pick_line import pick_line
from ._station_records import cmpcc_gathers, station_image

__all__ = [
    "cmpcc_gathers",
    "image",
    "invert",
    "invert_line",
    "invert_records",
    "modelled_records",
    "pick",
    "pick_line",
    "read_curve",
    "station_image",
]
