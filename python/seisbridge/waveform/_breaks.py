"""The first breaks that are fitted with the waveforms."""

from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError, held_warnings
from .._verdict import verdict_of
from ..quality._screen import Screened
from ..refraction._first_breaks import pick
from ..refraction._traces import traces_of

# An onset fainter than this, against the noise before it, may be a later wave.
_FAINTEST_ONSET = 4


def sound_breaks(picks: pd.DataFrame) -> pd.DataFrame | bool:
    """The clear ones among automatic picks; False if there are none to trust."""
    clear = picks[picks["signal_to_noise"] >= _FAINTEST_ONSET]
    return clear if len(clear) and verdict_of(picks) != "unreliable" else False


def break_arguments(
    used: Screened, picks: pd.DataFrame | bool, positions: Any, threads: int | None
) -> dict[str, Any]:
    """`breaks`, `time` and `error` of the picks on a line's traces. True picks them."""
    if picks is True:
        with held_warnings():  # how they fit with the waveforms is the better test
            picks = sound_breaks(pick(used, threads=threads, progress=False))
    if isinstance(picks, bool):
        return {"breaks": positions[:0], "time": np.empty(0), "error": np.empty(0)}
    rows = traces_of(picks, used.survey.geometry)
    if not (rows >= 0).any():
        raise InputError(
            "first_breaks has no pick at the source_x and receiver_x of a trace."
        )
    columns = {n: picks[n].to_numpy(float)[rows >= 0] for n in ("time", "error")}
    return {"breaks": positions[rows[rows >= 0]], **columns}
