"""What the processing steps share: their arguments, and the call that runs them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import pair
from .._errors import InputError
from .._runtime import as_numbers, call, to_json
from .._survey import Survey, require_survey

Window = tuple[ArrayLike | None, ArrayLike | None]
Velocity = float | tuple[ArrayLike, ArrayLike]


def traces_of(survey: Survey) -> dict[str, Any]:
    require_survey(survey)
    return {"data": survey.data, "dt": survey.dt, "delay": survey.delay}


def run_step(
    name: str, entry: str, survey: Survey, noted: dict[str, Any], **arguments: Any
) -> Survey:
    """Run a kernel that rewrites every trace; its settings join the history."""
    traces = traces_of(survey)
    result = np.empty_like(survey.data)
    settings = call(
        f"Processing.{entry}", **traces, result=result, label=name, **arguments
    )
    return survey.with_data(result, f"{name} {to_json({**noted, **(settings or {})})}")


def per_trace(
    name: str, values: Any, survey: Survey, default: float | None = None
) -> NDArray[np.float64]:
    """One finite number a trace; `default` stands in for None."""
    require_survey(survey)
    if values is None and default is not None:
        return np.full(len(survey), default)
    numbers = as_numbers(name, values)
    if numbers.shape not in ((), (len(survey),)):
        raise InputError(
            f"{name} has the shape {numbers.shape}. Give one number, or one for each "
            f"of the {len(survey)} traces."
        )
    numbers = np.broadcast_to(numbers, len(survey))
    if np.isnan(numbers).any() or (default is None and np.isinf(numbers).any()):
        trace = int(np.argmin(np.isfinite(numbers)))
        raise InputError(f"{name} is {numbers[trace]} on trace {trace}.")
    return numbers


def flags(name: str, values: Any, survey: Survey) -> NDArray[np.bool_]:
    """One boolean a trace."""
    given = np.asarray(values)
    if given.shape not in ((), (len(survey),)) or not np.isin(given, (0, 1)).all():
        raise InputError(
            f"{name} must hold True or False for each of the {len(survey)} traces; it "
            f"holds {given.dtype} values in the shape {given.shape}."
        )
    return np.broadcast_to(given.astype(bool), len(survey))


def time_window(window: Window | None, survey: Survey) -> dict[str, Any]:
    """Each trace's `start` and `end`, open where they are None."""
    edges = (None, None) if window is None else window
    start, end = pair("window", edges, "a start and an end in s")
    start = per_trace("The window's start", start, survey, -np.inf)
    end = per_trace("The window's end", end, survey, np.inf)
    last = survey.delay + survey.dt * (survey.data.shape[1] - 1)
    if not np.any(np.maximum(start, survey.delay) <= np.minimum(end, last)):
        raise InputError(
            "The time window holds no sample: the traces run from "
            f"{survey.delay.min():g} to {last.max():g} s."
        )
    return {"start": start, "end": end}


def velocity_function(velocity: Velocity) -> dict[str, Any]:
    if not isinstance(velocity, (tuple, list)) and np.ndim(velocity) == 0:
        return {"times": [0.0], "velocity": as_numbers("velocity", [velocity])}
    times, speeds = pair("velocity", velocity, "times in s and RMS velocities in m/s")
    if np.ndim(times) != 1:
        raise InputError("velocity must be one number, or (times, velocities).")
    return {"times": times, "velocity": speeds}


def summary(values: NDArray[Any]) -> Any:
    """Per-trace values as the history notes them: one number, or their range."""
    low, high = float(values.min()), float(values.max())
    if not np.isfinite([low, high]).any():
        return None
    return low if low == high else {"least": low, "greatest": high}
