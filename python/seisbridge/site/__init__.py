"""What velocities say of a site."""

from ._soil import cpt_to_vs, vs30

__all__ = ["cpt_to_vs", "vs30"]
