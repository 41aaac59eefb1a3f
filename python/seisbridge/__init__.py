"""Near-surface seismic methods, computed in C# and labelled with xarray."""

import importlib
import importlib.util
from typing import Any

from ._errors import DataWarning, InputError
from ._results import load, save
from ._version import __version__

__all__ = ["DataWarning", "InputError", "__version__", "load", "save"]

_MOVED = {
    "Survey": "._survey",
    "read": ".formats",
    "grid": "._grid",
    "export": "._export",
}


def __getattr__(name: str) -> Any:
    if name in _MOVED:
        return getattr(importlib.import_module(_MOVED[name], __name__), name)
    if importlib.util.find_spec(f"{__name__}.{name}"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
