"""Surface-wave surveys on known ground."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .._errors import InputError
from .._results import labelled, provenance
from .._runtime import call
from .._survey import Survey
from ..dispersion import phase_velocity
from ..modelling import layered

_DT, _SAMPLES = 0.001, 1000
_DEPTH = np.arange(0, 40.1, 0.25)
_FREQUENCY = np.geomspace(3, 120, 150)
_CHANNELS, _NEAR_OFFSET, _MOVE_UP, _LINE_SPACING = 48, 5, 5, 5.0
_MOST_TRACES = 1_000_000
_NOISE = 0.03
SITE_LAYERS = {
    "thickness": [2, 4, 7, 11],
    "vp": [330, 450, 650, 950, 1400],
    "vs": [150, 200, 280, 400, 600],
    "density": [1800, 1850, 1900, 1950, 2050],
}
SITE_QS = [25.0, 30, 35, 40, 50]
SITE_PEAK, _BLOW = 30.0, 20_000.0  # a sledgehammer's frequency in Hz and force in N

_Models = dict[str, Any]


def site(*, noise: float | None = None, seed: int = 0) -> tuple[Survey, xr.Dataset]:
    """Twelve blows into 48 channels on five flat layers, and their true model.

    The records are the full wavefield, from `sb.modelling.layered`. `noise` is a share
    of the median trace's peak, 0.03 by default.

    Returns
    -------
    survey, truth
        The truth holds `vs`, `vp`, their time averages and `qs` on `depth`, the
        fundamental `velocity` on `frequency`, and `vs30`.
    """
    models = {name: np.array([values], float) for name, values in SITE_LAYERS.items()}
    thickness, vp, vs, density = (values[0] for values in models.values())
    options = {"noise": _NOISE if noise is None else noise, "seed": seed}
    ricker = np.square(np.pi * (SITE_PEAK * _DT * np.arange(100) - 1.5))
    records = layered(
        thickness,
        vp,
        vs,
        density,
        source_x=np.repeat([-20.0, -8, 78.5, 90.5], 3),
        receiver_x=1.5 * np.arange(_CHANNELS),
        qs=SITE_QS,
        frequency=SITE_PEAK,
        duration=(_SAMPLES - 1) * _DT,
        dt=_DT,
        wavelet=_BLOW * (1 - 2 * ricker) * np.exp(-ricker),
        noise=options["noise"],
        seed=seed,
    )
    truth = truth_of(models, options).isel(station=0)
    layer = np.searchsorted(np.cumsum(thickness), _DEPTH, "right")
    truth["qs"] = labelled("depth", np.take(SITE_QS, layer), "1", "Qs")
    return records, truth


def landstreamer(
    *,
    lines: int = 1,
    shots: int = 24,
    bedrock: tuple[float, float] = (8.0, 23.0),
    bearing: float = 90.0,
    origin: tuple[float, float] = (0.0, 0.0),
    noise: float | None = None,
    seed: int = 0,
) -> tuple[Survey, xr.Dataset]:
    """Parallel land-streamer lines over sand on undulating rock, and the true model.

    The geometry is that of Pace et al. (2024): 48 channels 1 m apart, a near offset and
    a move-up of 5 m, and lines 5 m apart. The sand is saturated below 2 m. The first
    higher mode is the stronger one above 45 Hz.

    Parameters
    ----------
    bedrock
        The least and greatest depth of the rock, in m.
    bearing, origin
        The lines' direction in degrees east of north, and the (x, y) of their start.
    noise
        As a share of the median trace's peak; 0.03 by default.

    Returns
    -------
    survey, truth
        The truth has a `station` every metre, with `x`, `y` and `line`. It holds what
        `site` gives but `qs`, and `bedrock_depth`.

    Examples
    --------
    >>> landstreamer(shots=3)[0]
    <Survey: 3 shots, 144 traces of 1000 samples at 1 ms, offsets 5 to 52 m>
    """
    if min(lines, shots) < 1 or lines * shots * _CHANNELS > _MOST_TRACES:
        raise InputError(
            f"lines and shots must be at least 1 and make at most {_MOST_TRACES:,} "
            f"traces, not {lines} and {shots}."
        )
    if np.shape(bedrock) != (2,) or not 3 <= bedrock[0] <= bedrock[1] <= 100:
        raise InputError(f"bedrock must be (low, high), from 3 to 100 m: {bedrock}.")
    source = np.repeat(_MOVE_UP * np.arange(shots) - _NEAR_OFFSET, _CHANNELS)
    receiver = source + _NEAR_OFFSET + np.tile(np.arange(_CHANNELS), shots)
    position = np.arange(source[0], receiver[-1] + 1.0)
    data = np.empty((lines, len(source), _SAMPLES), np.float32)
    ground = [_sand_on_rock(position, _LINE_SPACING * n, bedrock) for n in range(lines)]
    for n, models in enumerate(ground):
        options = {"noise": noise, "seed": seed * lines + n}
        _record(models, position, source, receiver, options, data[n])

    def on_map(along: NDArray[Any], prefix: str = "") -> dict[str, NDArray[Any]]:
        line = np.repeat(np.arange(lines), len(along))
        heading = np.round(np.exp(1j * np.radians(90 - bearing)), 15)
        place = (np.tile(along, lines) + 1j * _LINE_SPACING * line) * heading
        place += complex(*origin)
        return {f"{prefix}x": place.real, f"{prefix}y": place.imag, "line": line + 1}

    geometry = {**on_map(source, "source_"), **on_map(receiver, "receiver_")}
    models = {name: np.vstack([each[name] for each in ground]) for name in ground[0]}
    truth = truth_of(models, {"noise": noise, "seed": seed, "bedrock": bedrock})
    truth["bedrock_depth"] = labelled(
        "station", models["thickness"].sum(axis=1), "m", "depth of the rock"
    )
    coords = {
        name: labelled("station", values, "" if name == "line" else "m", name)
        for name, values in on_map(position).items()
    }
    return Survey(data.reshape(-1, _SAMPLES), _DT, geometry), truth.assign_coords(
        coords
    )


def _sand_on_rock(
    along: NDArray[np.float64], across: float, bedrock: tuple[float, float]
) -> _Models:
    relief = np.sin(2 * np.pi * (along - 5) / 160 + across / 70)
    rock = np.interp(relief, [-1, 1], bedrock)[:, None]
    bottom = np.hstack([np.ones_like(rock), 2 * (rock / 2) ** np.linspace(0, 1, 9)])
    thickness = np.diff(bottom, prepend=0)
    stiffness = 1 + 0.05 * np.sin(2 * np.pi * along / 110 - across / 40)[:, None]
    vs = 160 * stiffness * (1 + bottom - thickness / 2) ** 0.25
    vp = np.where(bottom <= 2, 1.87 * vs, 1600.0)
    return {
        "thickness": thickness,
        "vp": np.hstack([vp, np.full_like(rock, 2400)]),
        "vs": np.hstack([vs, np.full_like(rock, 1200)]),
        "density": np.tile([1800.0] * 2 + [1950.0] * 8 + [2200.0], (len(rock), 1)),
    }


def _record(
    models: _Models, position: Any, source: Any, receiver: Any, options: Any, data: Any
) -> None:
    places = {"position": position, "source": source, "receiver": receiver}
    call("Modal.Records", dt=_DT, options=options, data=data, **places, **models)


def truth_of(
    models: dict[str, Any], settings: dict[str, Any], depth: Any = _DEPTH
) -> xr.Dataset:
    sampled = call("Modal.Sample", depth=depth, **models)
    titles = {
        "vs": "Vs",
        "vp": "Vp",
        "vs_average": "time-average Vs",
        "vp_average": "time-average Vp",
    }
    fields = {
        name: labelled(("station", "depth"), sampled[name], "m/s", title)
        for name, title in titles.items()
    }
    fields["vs30"] = labelled("station", sampled["vs30"], "m/s", "Vs30")
    curves = phase_velocity(_FREQUENCY, **models)
    fields["velocity"] = labelled(
        ("station", "frequency"), curves, "m/s", "phase velocity"
    )
    coords = {
        "depth": labelled("depth", depth, "m", "depth"),
        "frequency": labelled("frequency", _FREQUENCY, "Hz", "frequency"),
    }
    return xr.Dataset(fields, coords, provenance(settings))
