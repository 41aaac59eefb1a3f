"""The one error and the one warning that users see."""

import sys
import warnings
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parent)


class InputError(ValueError):
    """A file or argument cannot be used. The message names the cause."""


class DataWarning(UserWarning):
    """The input is doubtful, but a result was still computed."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the user's line, not at ours."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, DataWarning, stacklevel=level)
