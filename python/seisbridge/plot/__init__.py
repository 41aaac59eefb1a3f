"""Figures of records and results. Each function takes `ax=` and returns it."""

from typing import Any

from .._gather import public_name


def __getattr__(name: str) -> Any:
    return public_name(__name__, name)
