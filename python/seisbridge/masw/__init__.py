"""Multichannel analysis of surface waves: images, picks and inversion."""

from ._curves import read_curve
from ._image import image
from ._invert import invert
from ._pick import pick

__all__ = ["image", "invert", "pick", "read_curve"]
