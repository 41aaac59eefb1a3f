"""Errors and warnings that say which survey of a series they are about."""

from typing import Any

from .._errors import InputError, held_warnings, warn


class Naming:
    """Gives each warning once. A generator would make them point at contextlib."""

    def __init__(self, survey: str, warned: set[str]) -> None:
        self._survey = survey
        self._warned = warned
        self._holding = held_warnings()

    def __enter__(self) -> None:
        self._doubts = self._holding.__enter__()

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self._holding.__exit__(None, None, None)
        if isinstance(error, InputError):
            raise InputError(f"{self._survey}: {error}") from None
        for doubt in self._doubts if error is None else ():
            if doubt not in self._warned:
                self._warned.add(doubt)
                warn(f"{self._survey}: {doubt}")
