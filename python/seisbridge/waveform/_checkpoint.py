"""The state of a waveform inversion on disk, so that a long run can be resumed."""

import hashlib
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError, warn
from .._files import PathLike, replacing
from .._runtime import to_json
from .._version import __version__


class Checkpoint:
    """Its file is named after all that the run depends on, so no other run reads it."""

    def __init__(self, folder: PathLike | None, arguments: dict[str, Any]) -> None:
        self.state: dict[str, Any] = {}
        if folder is None:
            return
        if Path(folder).exists() and not Path(folder).is_dir():
            raise InputError(f"checkpoint must be a folder, and {folder} is a file.")
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.path = Path(folder) / f"waveform-{_fingerprint(arguments)}.npz"
        if self.path.exists():
            try:
                with open(self.path, "rb") as file, np.load(file) as saved:
                    self.state = {name: saved[name] for name in ("models", "shares")}
            except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
                warn(f"{self.path} is damaged, so the run starts afresh.")

    @property
    def label(self) -> str:
        stage = len(self.state.get("shares", ()))
        return "Fitting waveforms" + f", stage {stage}" * bool(stage)

    def save(self, state: dict[str, Any]) -> None:
        with replacing(self.path) as scratch:
            np.savez(scratch, **state)
        self.state = state


def _fingerprint(arguments: dict[str, Any]) -> str:
    digest = hashlib.sha256(__version__.encode())
    for value in arguments.values():
        is_array = isinstance(value, np.ndarray)
        digest.update(value.tobytes() if is_array else to_json(value).encode())
    return digest.hexdigest()[:16]
