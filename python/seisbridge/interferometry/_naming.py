"""Errors and warnings that say which survey of a series they are about."""

import warnings
from typing import Any

from .._errors import DataWarning, InputError, warn


class Naming:
    """Gives each warning once. A generator would make them point at contextlib."""

    def __init__(self, survey: str, warned: set[str]) -> None:
        self._survey = survey
        self._warned = warned
        self._catcher = warnings.catch_warnings(record=True)

    def __enter__(self) -> None:
        self._caught = self._catcher.__enter__()
        warnings.simplefilter("always", DataWarning)

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self._catcher.__exit__(kind, error, traceback)
        if isinstance(error, InputError):
            raise InputError(f"{self._survey}: {error}") from None
        for doubt in self._caught if error is None else ():
            if doubt.category is not DataWarning:
                warnings.warn(doubt.message, stacklevel=3)
            elif str(doubt.message) not in self._warned:
                self._warned.add(str(doubt.message))
                warn(f"{self._survey}: {doubt.message}")
