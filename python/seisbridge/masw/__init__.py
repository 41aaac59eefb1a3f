"""Multichannel analysis of surface waves: images, picks and inversion."""

from ._image import image
from ._pick import pick

__all__ = ["image", "pick"]
