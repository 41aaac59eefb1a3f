"""Full wavefields of flat layers, by wavenumber integration."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._runtime import as_numbers, call, to_json
from .._survey import Survey

_MOST_TRACES = 1_000_000


def layered(
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    source_x: ArrayLike,
    receiver_x: ArrayLike,
    *,
    qs: ArrayLike | None = None,
    qp: ArrayLike | None = None,
    frequency: float | None = None,
    duration: float | None = None,
    dt: float | None = None,
    wavelet: ArrayLike | None = None,
    source: Literal["point", "line"] = "point",
    component: Literal["vertical", "radial", "transverse"] = "vertical",
    noise: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Model shot records of flat viscoelastic layers, with every wave in them.

    Guided and leaky modes, body waves and the near field all have their true
    strength. The layers' stiffness matrices (Kausel and Roësset, 1981) are integrated
    over wavenumber at complex frequencies.

    Parameters
    ----------
    thickness, vp, vs, density : array
        In m, m/s and kg/m³, top layer first. The half-space comes last, and its
        thickness is ignored or left off. A first layer with a `vs` of 0 is water;
        source and receivers are then on the seabed.
    source_x, receiver_x : array
        Positions in m. Every shot is recorded at every receiver.
    qs, qp : float or array, optional
        Quality factors, the same at all frequencies. Each defaults to the other, and
        with neither there is no attenuation. Water never attenuates.
    frequency : float, optional
        The peak of the Ricker wavelet in Hz, and where `vp` and `vs` hold. By default
        the longest offset is about ten wavelengths of the slowest layer.
    duration, dt : float, optional
        The last time and the sample interval, in s. By default the slowest wave
        passes, and a period has about 30 samples.
    wavelet : array, optional
        The force itself, `dt` apart from time zero on. The Ricker wavelet peaks at
        time zero instead, so its records have a negative delay.
    source : "point" or "line"
        A force of 1 N, or of 1 N/m along a line across the spread, as in 2D.
    component : "vertical", "radial" or "transverse"
        Motion downward or away from the source, under a downward force; or motion
        across the spread under a force that way, which gives Love waves.
    noise : float
        The standard deviation of white noise, as a share of the median trace's peak.
    seed : int
        Of the noise.
    threads, progress : optional
        The most threads to use, and whether to show a progress bar.

    Returns
    -------
    Survey
        Particle velocity in m/s. The settings are in ``file_headers["layered"]``.

    Examples
    --------
    >>> layered([5], [400, 900], [200, 450], 1800, [-5, 51], np.arange(0, 47, 2),
    ...         qs=20, frequency=25, duration=0.5)
    <Survey: 2 shots, 48 traces of 557 samples at 1 ms, offsets 5 to 51 m>
    """
    sources, receivers = _row("source_x", source_x), _row("receiver_x", receiver_x)
    if sources.size * receivers.size > _MOST_TRACES:
        raise InputError(f"The survey would have over {_MOST_TRACES:,} traces.")
    geometry = {
        "shot": np.repeat(1 + np.arange(sources.size), receivers.size),
        "source_x": np.repeat(sources, receivers.size),
        "receiver_x": np.tile(receivers, sources.size),
    }
    lossless = np.inf if qs is None and qp is None else None
    given = {
        "vp": vp,
        "vs": vs,
        "density": density,
        "qs": lossless or (qp if qs is None else qs),
        "qp": lossless or (qs if qp is None else qp),
    }
    layers = _row("vs", vs).size
    model = {name: _row(name, values, layers) for name, values in given.items()}
    options = {
        "frequency": frequency,
        "duration": duration,
        "dt": dt,
        "source": source,
        "component": component,
        "noise": noise,
        "seed": seed,
    }
    tables: dict[str, Any] = {n: model[n][None] for n in ("vp", "vs", "density")}
    reply = call(
        "Layered.Records",
        threads=threads,
        progress=progress,
        label="Modelling",
        thickness=_row("thickness", thickness)[None],
        **tables,
        qs=model["qs"],
        qp=model["qp"],
        offsets=geometry["receiver_x"] - geometry["source_x"],
        wavelet=None if wavelet is None else _row("wavelet", wavelet),
        options=options,
    )
    settings = reply["settings"]
    return Survey(
        reply["data"],
        settings["dt"],
        {**geometry, "delay": reply["delay"], "component": settings["component"]},
        file_headers={"layered": settings},
        history=[f"layered {to_json(settings)}"],
    )


def _row(name: str, values: Any, repeats: int = 1) -> NDArray[np.float64]:
    array = as_numbers(name, values)
    if array.ndim > 1:
        raise InputError(f"{name} must be a list of numbers, not of {array.shape}.")
    return array if array.ndim else np.full(repeats, array)
