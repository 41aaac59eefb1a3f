"""The bridge to the C# core. Everything else reaches it through `call`."""

from ._arrays import as_numbers
from ._call import call, to_json
from ._waiting import progress_bar

__all__ = ["as_numbers", "call", "progress_bar", "to_json"]
