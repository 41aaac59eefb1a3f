"""What Vp and Vs say about a site: moduli, saturation, bedrock, Vs30 and CPT logs."""

from ._cpt import cpt_to_vs
from ._elastic import combine, properties
from ._measures import bedrock_depth, vs30
from ._zones import zones

__all__ = ["bedrock_depth", "combine", "cpt_to_vs", "properties", "vs30", "zones"]
