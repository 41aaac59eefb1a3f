"""What Vp and Vs say about a site: moduli, saturation and bedrock."""

from ._elastic import combine, properties
from ._zones import bedrock_depth, zones

__all__ = ["bedrock_depth", "combine", "properties", "zones"]
