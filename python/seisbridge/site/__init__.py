"""What Vp and Vs say about a site: moduli, saturation, bedrock, Vs30 and CPT logs."""

from ._elastic import combine, properties
from ._soil import cpt_to_vs, vs30
from ._zones import bedrock_depth, zones

__all__ = ["bedrock_depth", "combine", "cpt_to_vs", "properties", "vs30", "zones"]
