"""Time-lapse imaging from a few shots, and parsimonious interferometry."""

from ._time_lapse import TimeLapse, time_lapse
from ._virtual_picks import virtual_picks
from ._virtual_shots import virtual_shots

__all__ = ["TimeLapse", "time_lapse", "virtual_picks", "virtual_shots"]
