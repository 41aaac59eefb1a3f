"""Forward modelling of wavefields, reflectivity and flow."""

from typing import Any

from .._gather import public_name


def __getattr__(name: str) -> Any:
    return public_name(__name__, name)
