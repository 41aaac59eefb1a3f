"""A fractured sandstone bed, as layers and as a stacked cube."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._results import labelled, provenance
from .._runtime import as_numbers, call
from ..modelling._reflectivity import (
    FracturedLayer,
    Layer,
    Layers,
    describe_layers,
    describe_wavelet,
)
from ..rockphysics._materials import HENGYUAN_SANDSTONE

_SPACING = 10.0
_MOST_TRACES = 1_000_000


def sandstone_layers(
    saturation: float = 1.0, thickness: float = 25.0
) -> list[Layer | FracturedLayer]:
    """The four layers of Yu et al. (2026); the second is their fractured sandstone."""
    return [
        Layer(100.0, 3000.0, 1750.0, 2250.0),
        FracturedLayer(thickness, HENGYUAN_SANDSTONE, saturation),
        Layer(100.0, 3000.0, 1750.0, 2250.0),
        Layer(50.0, 4000.0, 2150.0, 2500.0),
    ]


def sandstone_cube(
    shape: tuple[int, int] = (30, 30),
    *,
    saturation: ArrayLike = (0.0, 0.9),
    thickness: ArrayLike = (15.0, 35.0),
    layers: Layers | None = None,
    wavelet: ArrayLike | None = None,
    dt: float | None = None,
    snr: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> xr.Dataset:
    """A stacked cube of a bed whose saturation and thickness vary independently.

    `shape` counts inlines and crosslines, 10 m apart. `saturation` and `thickness` (m)
    are each a value, a map of that shape, or the (low, high) of a smooth random map.
    `layers` holds one FracturedLayer; None is `sandstone_layers()`. The rest is as in
    `sb.modelling.seismogram`.

    Returns amplitude (inline, crossline, time), with the true saturation, thickness,
    top_time of the bed and reference_time of the last interface.
    """
    sizes = as_numbers("shape", shape, int)
    if sizes.shape != (2,) or sizes.min() < 1 or sizes.prod(dtype=float) > _MOST_TRACES:
        raise InputError(
            f"shape must be two counts, of {_MOST_TRACES:,} traces at most."
        )
    random = np.random.default_rng(seed)
    wet = _map("saturation", saturation, shape, random)
    metres = _map("thickness", thickness, shape, random, unlike=wet)
    described = describe_layers(sandstone_layers() if layers is None else layers)
    source, dt = describe_wavelet(wavelet, dt)
    reply = call(
        "Reflectivity.VaryingBed",
        layers=described,
        thickness=metres.ravel(),
        saturation=wet.ravel(),
        options={"dt": dt, "wavelet": source, "snr": snr, "seed": seed},
        threads=threads,
    )
    bed = max(i for i, layer in enumerate(described) if "fractured" in layer)
    tops, traces = (reply[name].reshape(*shape, -1) for name in ("top_times", "traces"))
    dims = ["inline", "crossline"]
    fields = {
        "amplitude": labelled([*dims, "time"], traces, "1", "amplitude"),
        "saturation": labelled(dims, wet, "1", "water saturation"),
        "thickness": labelled(dims, metres, "m", "bed thickness"),
        "top_time": labelled(dims, tops[..., bed], "s", "two-way time of the bed"),
        "reference_time": labelled(dims, tops[..., -1], "s", "reference two-way time"),
    }
    time = reply["settings"]["dt"] * np.arange(traces.shape[-1])
    y, x = _SPACING * np.indices(shape)
    coords = {
        **{d: labelled(d, np.arange(1, n + 1), "", d) for d, n in zip(dims, shape)},
        "time": labelled("time", time, "s", "two-way time"),
        "x": labelled(dims, x, "m", "x"),
        "y": labelled(dims, y, "m", "y"),
    }
    settings = {**reply["settings"], "layers": described}
    return xr.Dataset(fields, coords, provenance(settings))


def _map(
    name: str,
    given: ArrayLike,
    shape: tuple[int, int],
    random: np.random.Generator,
    unlike: NDArray[Any] | None = None,
) -> NDArray[np.float64]:
    values = as_numbers(name, given)
    if values.shape in ((), tuple(shape)):
        return np.array(np.broadcast_to(values, shape))
    if values.shape != (2,):
        raise InputError(f"{name} must be a value, (low, high) or a map of {shape}.")
    place = np.indices(shape).reshape(2, -1).T / max(shape)
    waves = place @ random.normal(0, 6, (2, 12)) + random.uniform(0, 2 * np.pi, 12)
    field = np.cos(waves).sum(axis=1)
    if unlike is not None and field.size > 3 and np.ptp(unlike) > 0:
        # Two smooth maps would otherwise often correlate by luck.
        field -= np.polyfit(unlike.ravel(), field, 1)[0] * unlike.ravel()
    share = field.argsort().argsort().reshape(shape) / max(1, field.size - 1)
    return np.asarray(values[0] * (1 - share) + values[1] * share)
