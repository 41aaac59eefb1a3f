"""Collecting the public names of a package's private modules."""

import importlib
import pkgutil
from typing import Any


def public_name(package: str, name: str) -> Any:
    """Find `name` in the `__all__` of one of the package's modules."""
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if not name.startswith("_"):
            module = importlib.import_module(f"{package}.{found.name}")
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(f"module {package!r} has no attribute {name!r}")
