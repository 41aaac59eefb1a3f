"""Statics, normal moveout and the common-midpoint stack."""

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._geometry import ENDS
from .._runtime import call, to_json
from .._survey import Survey, require_survey
from ._stations import midpoint_bins
from ._steps import Velocity, per_trace, run_step, summary, velocity_function


def apply_statics(
    survey: Survey,
    source_static: ArrayLike,
    receiver_static: ArrayLike = 0.0,
    *,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Shift each trace by the sum of its statics, in s; negative is earlier.

    Each static is one number or one a trace. The time axis stays, so samples that
    leave it are lost. Fractions of a sample are interpolated with a windowed sinc.
    """
    shift = per_trace("source_static", source_static, survey)
    shift = shift + per_trace("receiver_static", receiver_static, survey)
    duration = survey.dt * survey.data.shape[1]
    if np.abs(shift).max() >= duration:
        raise InputError(
            f"A static of {shift[np.abs(shift).argmax()]:g} s would empty a trace of "
            f"{duration:g} s. Give statics in s, not ms."
        )
    return run_step(
        "apply_statics",
        "Shift",
        survey,
        {"shift": summary(shift)},
        shift=shift,
        threads=threads,
        progress=progress,
    )


def nmo(
    survey: Survey,
    velocity: Velocity,
    *,
    stretch: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Correct normal moveout: move each sample from t = √(t₀² + x²/v²) to t₀.

    `velocity` is one speed in m/s, or (times in s, RMS velocities), linear between
    its points. Samples are muted where t/t₀ - 1 exceeds `stretch`, 0.5 by default.
    """
    require_survey(survey, "Normal moveout")
    speeds = velocity_function(velocity)
    return run_step(
        "nmo",
        "Nmo",
        survey,
        speeds,
        **speeds,
        offset=survey.offset,
        options={"stretch": stretch},
        threads=threads,
        progress=progress,
    )


def stack(
    survey: Survey,
    *,
    bin_size: float | tuple[float, float] | None = None,
    threads: int | None = None,
) -> Survey:
    """Average the traces of each common midpoint, leaving out muted (zero) samples.

    `bin_size` is in m along each line, half the receiver spacing by default. A pair
    (dx, dy) bins all lines together on a map grid.

    Returns
    -------
    Survey
        One trace a bin that holds any, with source and receiver at its mean midpoint,
        and `cdp` and `fold` (live traces) in the geometry.

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey = sb.synthetic.dune_line(shots=10, receivers=20).survey
    >>> int(stack(nmo(survey, 2000)).geometry["fold"].max())
    10
    """
    require_survey(survey, "A stack")
    delay = survey.time[0]
    (table, index), size = midpoint_bins(survey, bin_size)
    result = np.empty((len(table), survey.data.shape[1]), np.float32)
    fold = call(
        "Processing.Stack", data=survey.data, bin=index, result=result, threads=threads
    )
    geometry = {f"{end}_{axis}": table[axis] for end in ENDS for axis in "xyz"}
    geometry.update(line=table["line"], shot=1, delay=delay, fold=fold)
    geometry.update(cdp=np.arange(1, len(table) + 1))
    history = (*survey.history, f"stack {to_json({'bin_size': size})}")
    return Survey(result, survey.dt, geometry, history=history)
