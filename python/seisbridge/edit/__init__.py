"""Correcting automatic picks by hand, in a matplotlib figure."""

from ._dispersion import dispersion
from ._editor import Editor
from ._first_breaks import first_breaks

__all__ = ["Editor", "dispersion", "first_breaks"]
