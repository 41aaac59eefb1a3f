"""Near-surface seismic methods, computed in C# and labelled with xarray."""

import importlib
from typing import TYPE_CHECKING, Any

from . import (
    amplification,
    attributes,
    dispersion,
    formats,
    interferometry,
    masw,
    modelling,
    passive,
    processing,
    quality,
    refraction,
    rockphysics,
    site,
    synthetic,
    waveform,
    wd,
)
from ._errors import DataWarning, InputError
from ._export import export
from ._grid import grid
from ._results import load, save
from ._survey import Survey
from ._version import __version__
from .formats._read import read

if TYPE_CHECKING:
    from . import edit, gimli, plot

__all__ = [
    "DataWarning",
    "InputError",
    "Survey",
    "__version__",
    "amplification",
    "attributes",
    "dispersion",
    "edit",
    "export",
    "formats",
    "gimli",
    "grid",
    "interferometry",
    "load",
    "masw",
    "modelling",
    "passive",
    "plot",
    "processing",
    "quality",
    "read",
    "refraction",
    "rockphysics",
    "save",
    "site",
    "synthetic",
    "waveform",
    "wd",
]


def __getattr__(name: str) -> Any:
    # These load matplotlib or pyGIMLi, which a script that only computes does without.
    if name in ("edit", "gimli", "plot"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
