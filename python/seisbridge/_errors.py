"""The one error and the one warning that users see."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parent)
_held: ContextVar[list[str] | None] = ContextVar("held_warnings", default=None)


class InputError(ValueError):
    """A file or argument cannot be used. The message names the cause."""


class DataWarning(UserWarning):
    """The input is doubtful, but a result was still computed."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the user's line, not at ours."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, DataWarning, stacklevel=level)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect this thread's DataWarnings, where `catch_warnings` would take all's."""
    messages: list[str] = []
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)
