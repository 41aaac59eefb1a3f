"""First-arrival times for every pair of receivers, from a few shots."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._results import provenance
from .._runtime import as_numbers, call
from .._verdict import judged
from ..refraction._picks import pick_table
from ._line import along_spread, require_one_line

_ORIGINS = np.array(["none", "picked", "reciprocal", "interpolated", "virtual"])


def virtual_picks(
    picks: Any,
    *,
    switch_offset: float | None = None,
    ends: Sequence[float] | None = None,
    sources: ArrayLike | None = None,
) -> pd.DataFrame:
    """Times between all receivers, from two end shots and a few infill shots.

    With end shots A and D and receivers A < B < C < D, t(B, C) = t(A, C) + t(D, B) −
    t(A, D) (Hanafy et al., 2021). That is late at short offsets, where real picks are
    interpolated along common offset instead.

    Parameters
    ----------
    picks : DataFrame or path
        source_x and receiver_x in m, and time in s (NaN: no pick); optionally source_z,
        receiver_z and error. A missing error is estimated from the picks' roughness.
    switch_offset : float, optional
        Interpolate up to this offset, in m. None finds where the formula stops being
        late at the infill shots; `np.inf` only interpolates.
    ends : (float, float), optional
        The x of the end shots. None takes those nearest the ends, at or beyond them.
    sources : array, optional
        The x of the virtual sources. None is every receiver.

    Returns
    -------
    DataFrame
        Picks, one row a source and receiver. `origin` is "picked", "reciprocal" (a pick
        with source and receiver swapped), "interpolated", "virtual", or "none" where
        the time is NaN. `attrs` holds switch_offset, reciprocal_time and
        reciprocal_mismatch (NaN if only one end shot reaches the other), and the
        verdict and doubts, which include those of `picks`.

    Examples
    --------
    >>> shot, x = np.meshgrid([0, 10, 20, 30], np.arange(31.0))
    >>> offset = abs(x - shot).ravel()
    >>> time = np.minimum(offset / 400, 0.01 + offset / 1600)
    >>> picks = {"source_x": shot.ravel(), "receiver_x": x.ravel(), "time": time}
    >>> full = virtual_picks(pd.DataFrame(picks))
    >>> len(full), full.attrs["switch_offset"]
    (961, 5.0)
    """
    given = picks
    picks = pick_table(picks, need_both_z=False)  # sources stand on the spread
    require_one_line(picks)
    wanted = None if sources is None else np.ravel(as_numbers("sources", sources))
    reply = call(
        "Interferometry.Times",
        source_x=picks["source_x"],
        receiver_x=picks["receiver_x"],
        time=picks["time"],
        error=picks["error"],
        options={"switch_offset": switch_offset, "ends": ends, "sources": wanted},
    )
    source_x = np.repeat(reply["sources"], len(reply["receivers"]))
    receiver_x = np.tile(reply["receivers"], len(reply["sources"]))
    result = pd.DataFrame(
        {
            "source_x": source_x,
            "source_z": along_spread(picks, "z", source_x),
            "receiver_x": receiver_x,
            "receiver_z": along_spread(picks, "z", receiver_x),
            "time": reply["time"],
            "error": reply["error"],
            "origin": _ORIGINS[reply["origin"]],
        }
    )
    result.attrs = provenance(
        reply["settings"],
        switch_offset=reply["settings"]["switch_offset"],
        shots=picks["source_x"][picks["time"].notna()].nunique(),
        reciprocal_time=reply["reciprocal_time"],
        reciprocal_mismatch=reply["reciprocal_mismatch"],
        **judged(given, picks, reply),
    )
    return result
