"""Importing pyGIMLi."""

import importlib
from typing import Any


def pygimli(part: str = "") -> Any:
    """The package or one of its modules, or an error that says how to get it."""
    try:
        return importlib.import_module(f"pygimli.{part}".rstrip("."))
    except ImportError as error:
        raise ImportError(
            f"This needs pyGIMLi, which could not be imported ({error}). Install it "
            "with `pip install pygimli` or `conda install -c gimli -c conda-forge "
            "pygimli`."
        ) from error
