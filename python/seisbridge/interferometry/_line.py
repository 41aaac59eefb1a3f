"""What the interferometric methods assume of a line."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import masw
from .._errors import InputError
from .._geometry import ENDS
from .._results import require_fields
from .._survey import Survey


def require_one_line(table: pd.DataFrame) -> None:
    """Positions count along x alone, so the line must run that way."""
    if "line" in table and table["line"].nunique() > 1:
        raise InputError(
            f"There are {table['line'].nunique()} lines. Interferometry takes one."
        )
    x, y = (
        table.reindex(columns=[f"{end}_{axis}" for end in ENDS], fill_value=0.0).values
        for axis in "xy"
    )
    if np.isfinite(x + y).all() and np.ptp(y) > 0.1 * np.ptp(x):
        raise InputError(
            f"The line spans {np.ptp(y):g} m in y and {np.ptp(x):g} m in x. "
            "Interferometry needs x to be the distance along a straight line."
        )


def along_spread(table: pd.DataFrame, axis: str, x: Any) -> NDArray[np.float64]:
    """The y or z of the ground at `x`, from the receivers."""
    level = table.groupby("receiver_x")[f"receiver_{axis}"].mean()
    return np.asarray(np.interp(x, level.index, level))


def mode_curve(survey: Survey, curve: Any, threads: int | None) -> dict[str, Any]:
    """The user's curve, or else that of checked records, as C#'s ModeCurve."""
    if curve is None:
        curve = masw.pick(survey, check=False, threads=threads)
    return as_mode(curve)


def as_mode(curve: Any) -> dict[str, Any]:
    require_fields(curve, ["velocity", "frequency"], "curve", "sb.masw.pick")
    if curve.velocity.dims != ("frequency",):
        raise InputError(f"curve must be one curve, not {dict(curve.velocity.sizes)}.")
    known = curve.velocity.dropna("frequency").sortby("frequency")
    return {"frequency": known.frequency.values, "velocity": known.values}
