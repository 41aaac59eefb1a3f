"""Picks, meshes and forward operators for pyGIMLi, which is an optional extra."""

import importlib
from typing import TYPE_CHECKING, Any

from ._compare import cross_validate
from ._data import from_data, to_data
from ._mesh import sample, to_mesh

if TYPE_CHECKING:
    from ._operators import DispersionModelling, TravelTimeModelling

__all__ = [
    "DispersionModelling",
    "TravelTimeModelling",
    "cross_validate",
    "from_data",
    "sample",
    "to_data",
    "to_mesh",
]


def __getattr__(name: str) -> Any:
    # The operators derive from pyGIMLi's classes, which take a second to import.
    if name in __all__:
        return getattr(importlib.import_module("._operators", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
