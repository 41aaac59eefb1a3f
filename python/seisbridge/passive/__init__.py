"""Ambient noise."""

from ._hv import hv

__all__ = ["hv"]
