"""Lines across sand dunes, each with the same line on bare sabkha."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._runtime import call
from .._survey import Survey
from ..amplification._sand import SandCurve
from ..modelling._elastic import elastic
from ..modelling._elastic_model import elastic_model

_LENGTH = 2000.0
_DUNES = [(600.0, 200.0, 40.0), (1400.0, 150.0, 25.0)]  # centre, half-width, height
_REFLECTORS = [(0.3, 1900, 1), (0.55, 2200, -0.8), (0.8, 2500, 0.9), (1.1, 2800, -0.7)]
# Sand, sabkha and two clastic layers.
_VP, _VS = np.array([500, 1700, 2500, 3000]), np.array([250, 800, 1500, 1850])
_DENSITY = np.array([1800, 2200, 2300, 2400])
_MOST_TRACES = 1_000_000


@dataclass(frozen=True)
class DuneLine:
    """A line over dunes whose floor is at z = 0, and the truth about it.

    Attributes
    ----------
    survey, bare : Survey
        The same traces with and without the dunes.
    source_on_dune, receiver_on_dune : (trace,) arrays of bool
    curve : SandCurve
    velocity : (times, RMS velocities)
        Of the reflectors, from the floor.
    model : Dataset or None
        The grid, for a line from finite differences.
    """

    survey: Survey
    bare: Survey
    source_on_dune: NDArray[np.bool_]
    receiver_on_dune: NDArray[np.bool_]
    curve: SandCurve
    velocity: tuple[NDArray[np.float64], NDArray[np.float64]]
    model: xr.Dataset | None = None

    @property
    def on_dune(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Both flags, as in ``estimate(line.survey, *line.on_dune)``."""
        return self.source_on_dune, self.receiver_on_dune


def dune_line(
    *,
    shots: int = 100,
    receivers: int = 200,
    sand_q: float = 15.0,
    noise: float = 0.01,
    seed: int = 0,
) -> DuneLine:
    """A convolutional line of 2 km, with dunes 40 and 25 m high.

    Four reflections of a 25 Hz Ricker wavelet, and `noise` times the first one's
    height, pass through `sb.amplification.layer_response` at each end. The sand has
    500 m/s and `sand_q`. Traces last 2 s, at 2 ms.
    """
    _require_counts(shots, receivers)
    if not 0 <= noise < np.inf:
        raise InputError(f"noise must be 0 or more, not {noise}.")
    spreads = ((np.arange(n) + 0.5) * _LENGTH / n for n in (shots, receivers))
    source, receiver = (grid.ravel() for grid in np.meshgrid(*spreads, indexing="ij"))
    flat = {"source_x": source, "receiver_x": receiver}
    heights = {"source_z": _heights(source), "receiver_z": _heights(receiver)}
    curve = SandCurve.power_law(1 / _VP[0], 1)
    settings = dict(dt=0.002, frequency=25, q=sand_q, noise=noise, seed=seed)
    ratio = _DENSITY[0] * _VP[0] / (_DENSITY[1] * _VP[1])

    def record(geometry: dict[str, Any]) -> Survey:
        data = np.empty((len(source), 1000), np.float32)
        call(
            "Amplification.Line",
            offset=np.abs(receiver - source),
            source_time=curve.time(geometry.get("source_z", 0 * source)),
            receiver_time=curve.time(geometry.get("receiver_z", 0 * source)),
            line={**settings, "impedance_ratio": ratio, "reflectors": _REFLECTORS},
            data=data,
        )
        return Survey(data, settings["dt"], geometry)

    times, speeds, _ = np.transpose(_REFLECTORS)
    source_on_dune, receiver_on_dune = (z > 0 for z in heights.values())
    survey, bare = record({**flat, **heights}), record(flat)
    return DuneLine(
        survey, bare, source_on_dune, receiver_on_dune, curve, (times, speeds)
    )


def elastic_dune_line(
    *,
    scale: float = 0.4,
    shots: int = 100,
    sand_q: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> DuneLine:
    """The test model of Al-Marzooq (2017), `scale` times its size, by `elastic`.

    At full size a semicircular dune 100 m high stands in the middle of 2 km of sabkha,
    with reflectors at 300 and 550 m, and records last 2 s. Cells of 1 m carry a 20 Hz
    source, and receivers are 2 m apart. `shots` is an even number; `sand_q` is the
    dune's Q, lossless by default. The defaults take about two CPU minutes, in
    proportion to `shots` and the cube of `scale`.
    """
    if not 0.05 <= scale <= 1:
        raise InputError(f"scale must lie from 0.05 to 1, not {scale}.")
    _require_counts(shots, 2 * round(500 * scale))
    if shots % 2 or shots > 1000 * scale:
        raise InputError(f"shots must be even, and {1000 * scale:.0f} at most.")
    width, radius = 4 * round(500 * scale), 100 * scale
    layers: Any = ([0, 300 * scale, 250 * scale], _VP, _VS, _DENSITY)
    grid: Any = {"depth": 600 * scale, "spacing": 1}
    q = None if sand_q is None else [sand_q, np.inf, np.inf, np.inf]
    model = elastic_model(
        *layers,
        **grid,
        width=width,
        qp=q,
        qs=q,
        surface=lambda x: np.sqrt(np.maximum(radius**2 - (x - width / 2) ** 2, 0)),
    )
    shooting: Any = dict(frequency=20, duration=2 * scale, dt=0.002, source_depth=1)
    shooting.update(threads=threads, progress=progress)
    left = np.floor((np.arange(shots // 2) + 0.5) * width / shots)
    sources, receivers = np.append(left, width - left[::-1]), np.arange(1.0, width, 2)

    # The model is symmetric, so the right half of the line mirrors the left.
    half = elastic(model, left, receivers, **shooting)
    geometry = {
        "source_x": np.repeat(sources, len(receivers)),
        "receiver_x": np.tile(receivers, shots),
        "delay": half.delay[0],
    }
    source_z, receiver_z = (
        np.append(half.geometry[name], half.geometry[name].to_numpy()[::-1])
        for name in ("source_z", "receiver_z")
    )
    heights = {"source_z": source_z, "receiver_z": receiver_z}
    data = np.concatenate([half.data, half.data[::-1]])
    survey = Survey(data, half.dt, {**geometry, **heights}, history=half.history)

    # Without the dune a trace depends only on its offset, so one shot serves for all.
    level = elastic_model(*layers, **grid, width=width + 20)
    shot = elastic(level, 20, 20 + np.arange(width + 1.0), **shooting)
    data = shot.data[np.rint(survey.offset).astype(int)]
    bare = Survey(data, half.dt, {**geometry, "source_z": -1}, history=shot.history)

    rms = call("Processing.LayerMoveout", thickness=layers[0][1:], velocity=_VP[1:3])
    curve = SandCurve.power_law(1 / _VP[0], 1)
    velocity = rms["times"], rms["velocities"]
    return DuneLine(survey, bare, source_z > -1, receiver_z > 0, curve, velocity, model)


def _require_counts(shots: int, receivers: int) -> None:
    whole = all(isinstance(n, Integral) and n >= 2 for n in (shots, receivers))
    if not (whole and shots * receivers <= _MOST_TRACES):
        raise InputError(
            "Give whole numbers of shots and receivers, from 2, that make "
            f"{_MOST_TRACES:,} traces at most; not {shots!r} and {receivers!r}."
        )


def _heights(x: NDArray[np.float64]) -> NDArray[np.float64]:
    heights = np.zeros_like(x)
    for centre, half_width, top in _DUNES:
        heights += top * np.sqrt(np.maximum(1 - ((x - centre) / half_width) ** 2, 0))
    return heights
