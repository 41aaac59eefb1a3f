"""The sand curve, and what a layer of sand does to a wave."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._arguments import broadcast, elementwise
from .._errors import InputError
from .._geometry import POSITIONS, offsets_of
from .._runtime import call
from .._survey import Survey, require_survey
from .._tables import Column, read_table
from ..refraction._picks import pick_table
from ._classify import thickness_by_trace
from ._windows import within

_CURVE_COLUMNS = [
    Column("thickness", "length", ("depth", "height", "sand thickness", "h")),
    Column("time", "time", ("t", "one way time", "uphole time", "transit time")),
]
_SLOWEST_SAND = 20.0  # m/s; anything slower is milliseconds taken for seconds


@dataclasses.dataclass(frozen=True)
class SandCurve:
    """The one-way vertical time through sand against its thickness.

    Make one with `power_law`, `from_table`, `fit` or `fit_first_breaks`. There is no
    built-in curve: each sand sea has its own.

    Attributes
    ----------
    coefficient, exponent : float or None
        Of a power law: time in s = coefficient × (thickness in m) ** exponent.
    table : tuple of (thickness, time) rows, or None
    misfit, refractor : float or None
        Of a fit: the RMS residual in s, and the speed under the sand in m/s.

    Examples
    --------
    >>> curve = SandCurve.power_law(0.002, 1)
    >>> curve.time(25), curve.resonance(25)
    (array(0.05), array(5.))
    """

    coefficient: float | None = None
    exponent: float | None = None
    table: tuple[tuple[float, float], ...] | None = None
    misfit: float | None = None
    refractor: float | None = None

    def __post_init__(self) -> None:
        thickness = self.table[-1][0] if self.table else 10.0
        if thickness < _SLOWEST_SAND * (time := self.time(thickness)):
            raise InputError(
                f"This sand curve takes {time:g} s through {thickness:g} m. Give times "
                "in s, or head their column 'time (ms)'."
            )

    @classmethod
    def power_law(cls, coefficient: float, exponent: float) -> "SandCurve":
        return cls(coefficient, exponent)

    @classmethod
    def from_table(cls, table: Any) -> "SandCurve":
        """From a file, DataFrame or dict with thickness (m) and time (s).

        It is linear between its rows and from the origin, and is not extrapolated.
        """
        rows = read_curve(table).sort_values("thickness")
        return cls(table=tuple(zip(rows["thickness"].tolist(), rows["time"].tolist())))

    @classmethod
    def fit(cls, table: Any) -> "SandCurve":
        """The power law that best fits uphole times, given as for `from_table`."""
        rows = read_curve(table)
        columns: Any = {name: rows[name] for name in ("thickness", "time")}
        return cls._fitted(call("Amplification.FitUpholes", **columns))

    @classmethod
    def fit_first_breaks(
        cls,
        picks: Any,
        *,
        floor: Any = None,
        offsets: tuple[float, float] | None = None,
    ) -> "SandCurve":
        """The power law that best fits the delays of head waves along the sabkha.

        `picks` is as from `sb.refraction.pick`, and `floor` as in `classify`. Choose
        `offsets` (least, greatest) in m at which that wave arrives first.
        """
        table = pick_table(picks).dropna(subset="time")
        if not table[POSITIONS[1::2]].to_numpy().any():
            raise InputError("picks has no source_z and receiver_z to show the sand.")
        rows = pd.DataFrame({"line": 1, "source_y": 0, "receiver_y": 0, **table})
        offset = offsets_of(rows)
        used = within(offset, offsets)
        source, receiver = thickness_by_trace(rows, floor)
        reply = call(
            "Amplification.FitFirstBreaks",
            offset=offset[used],
            source_thickness=source[used],
            receiver_thickness=receiver[used],
            time=rows["time"][used],
        )
        return cls._fitted(reply)

    def time(self, thickness: ArrayLike) -> NDArray[np.float64]:
        """The one-way time in s through `thickness` m of sand."""
        return self._evaluate("SandTimes", thickness)

    def resonance(self, thickness: ArrayLike) -> NDArray[np.float64]:
        """The fundamental frequency, 1 / (4 × time), in Hz; NaN without sand."""
        return self._evaluate("SandResonance", thickness)

    def static(
        self, thickness: ArrayLike, *, replacement_velocity: float | None = None
    ) -> NDArray[np.float64]:
        """The shift in s that takes the sand away, or replaces it at a speed in m/s."""
        return self._evaluate(
            "SandStatics", thickness, replacement_velocity=replacement_velocity
        )

    @classmethod
    def _fitted(cls, reply: dict[str, Any]) -> "SandCurve":
        law = reply.pop("curve")
        return cls(law["coefficient"], law["exponent"], **reply)

    def _evaluate(self, entry: str, thickness: ArrayLike, **more: Any) -> NDArray[Any]:
        curve: Any = {"coefficient": self.coefficient, "exponent": self.exponent}
        curve.update(zip(("thickness", "time"), zip(*self.table or ())))
        arrays = {"thickness": thickness}
        return elementwise(f"Amplification.{entry}", arrays, curve=curve, **more)


def sand_statics(
    survey: Survey,
    curve: SandCurve,
    *,
    floor: Any = None,
    replacement_velocity: float | None = None,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each trace's source static and receiver static in s, to the sabkha floor.

    `floor` is as in `classify`. With `replacement_velocity` (m/s) the sand is replaced
    instead of removed. Pass the pair on to `sb.processing.apply_statics`.
    """
    require_survey(survey, "Sand-curve statics")
    require_curve(curve)
    source, receiver = (
        curve.static(thickness, replacement_velocity=replacement_velocity)
        for thickness in thickness_by_trace(survey.geometry, floor)
    )
    return source, receiver


def transmission(
    from_density: ArrayLike,
    from_velocity: ArrayLike,
    into_density: ArrayLike,
    into_velocity: ArrayLike,
) -> NDArray[np.float64]:
    """The gain in particle motion at normal incidence, 2ρ₁V₁ / (ρ₁V₁ + ρ₂V₂).

    >>> transmission(2200, 1700, 1800, 500).round(2).item()
    1.61
    """
    media = broadcast(
        from_density=from_density,
        from_velocity=from_velocity,
        into_density=into_density,
        into_velocity=into_velocity,
    )
    rows = np.stack(list(media.values()), axis=-1)
    flat = call("Amplification.Transmission", media=rows.reshape(-1, 4))
    return np.reshape(flat, rows.shape[:-1])


def layer_response(
    frequency: ArrayLike,
    time: ArrayLike,
    *,
    impedance_ratio: float | None = None,
    q: float | None = None,
) -> NDArray[np.complex128]:
    """Motion on a level layer of sand over that on bare ground, for a vertical wave.

    `frequency` (Hz) and the one-way `time` through the layer (s) broadcast. By default
    the base is rigid and there is no loss, which gives 1 / cos(2π f t).
    `impedance_ratio` is the sand's ρV over the floor's, and `q` the sand's Q.
    """
    return elementwise(
        "Amplification.LayerResponse",
        {"frequency": frequency, "time": time},
        impedance_ratio=impedance_ratio,
        q=q,
    )


def require_curve(curve: Any) -> None:
    if not isinstance(curve, SandCurve):
        raise InputError(f"curve must be a SandCurve, not a {type(curve).__name__}.")


def read_curve(table: Any) -> pd.DataFrame:
    order = ["thickness", "time"]
    return read_table(table, _CURVE_COLUMNS, order=order, what="the sand curve")
