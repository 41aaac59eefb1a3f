"""Checks of field records, and the cures that are certain."""

from ._check import check, cure

__all__ = ["check", "cure"]
