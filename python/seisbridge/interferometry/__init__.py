"""Time-lapse imaging from a few shots, and parsimonious interferometry."""

from ._virtual_picks import virtual_picks
from ._virtual_shots import virtual_shots

__all__ = ["virtual_picks", "virtual_shots"]
