"""Plane-wave reflectivity and traces of anisotropic, viscoelastic layers."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .._errors import InputError
from .._results import labelled, provenance
from .._runtime import as_numbers, call
from ..rockphysics._chapman import ViscosityMixing
from ..rockphysics._grid import along
from ..rockphysics._materials import (
    HENGYUAN_AIR,
    HENGYUAN_BRINE,
    Fluid,
    Rock,
    single_materials,
)

_WAVES = {"rpp": "P to P", "rps": "P to SV", "rpsh": "P to SH"}


@dataclass(frozen=True)
class Layer:
    """A layer with known vertical velocities, in m, m/s and kg/m³.

    Attributes
    ----------
    qp, qs
        Constant quality factors (Kjartansson, 1979). One alone serves for both, and
        with neither the layer is elastic.
    reference_frequency
        Where a lossy layer has the stated velocities; None is 45 Hz.
    epsilon, delta, gamma
        Thomsen's parameters, about a vertical axis.
    """

    thickness: float
    vp: float
    vs: float
    density: float
    _: KW_ONLY
    qp: float | None = None
    qs: float | None = None
    reference_frequency: float | None = None
    epsilon: float = 0.0
    delta: float = 0.0
    gamma: float = 0.0


@dataclass(frozen=True)
class FracturedLayer:
    """A layer, with its thickness in m, whose stiffness follows Chapman's model.

    Attributes
    ----------
    rock, saturation, water, gas, viscosity_mixing
        As in `sb.rockphysics.chapman`, with single values.
    fractures
        "vertical" (the default) or "horizontal".
    azimuth
        Of the normal to vertical fractures, in degrees.
    elastic_at
        Makes the layer elastic, with its real stiffnesses at this frequency in Hz.
    """

    thickness: float
    rock: Rock
    saturation: float = 1.0
    _: KW_ONLY
    water: Fluid = HENGYUAN_BRINE
    gas: Fluid = HENGYUAN_AIR
    viscosity_mixing: ViscosityMixing | None = None
    fractures: Literal["vertical", "horizontal"] | None = None
    azimuth: float = 0.0
    elastic_at: float | None = None


Layers = Iterable[Layer | FracturedLayer]


def reflectivity(
    layers: Layers,
    frequency: ArrayLike,
    angle: ArrayLike = 0.0,
    *,
    azimuth: float = 0.0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Reflection coefficients of a stack of layers, with every internal multiple.

    Parameters
    ----------
    layers
        From the top down. The first and the last are half-spaces.
    frequency, angle
        In Hz, and in degrees from the vertical in the top layer. Each is a number, or
        a 1-D array that becomes a dimension.
    azimuth
        Of the plane of incidence, in degrees, on the scale of the layers' azimuths.

    Returns
    -------
    Dataset
        Complex displacement coefficients rpp, rps and rpsh for an incident P wave,
        with the signs of Aki and Richards, the time factor exp(+iωt), and phase
        referred to the first interface. rpsh is zero in a symmetry plane.

    Examples
    --------
    >>> layers = [Layer(100, 3000, 1750, 2250), Layer(0, 4000, 2150, 2500)]
    >>> round(float(reflectivity(layers, 45).rpp.real), 4)
    0.194
    """
    frequencies, angles = _axis("frequency", frequency), _axis("angle", angle)
    reply = call(
        "Reflectivity.Coefficients",
        layers=describe_layers(layers),
        frequency=frequencies.values,
        angle=angles.values,
        azimuth=azimuth,
        threads=threads,
        progress=progress,
        label="Reflectivity",
    )
    dims = [str(name) for name in (*frequencies.dims, *angles.dims)]
    shape = frequencies.shape + angles.shape
    coefficients = {
        name: labelled(dims, reply[name].reshape(shape), "1", f"{waves} coefficient")
        for name, waves in _WAVES.items()
    }
    attrs = provenance({"layers": reply["layers"], "azimuth": azimuth})
    return xr.Dataset(coefficients, {"frequency": frequencies, "angle": angles}, attrs)


def seismogram(
    layers: Layers,
    angle: ArrayLike = 0.0,
    *,
    dt: float | None = None,
    duration: float | None = None,
    wavelet: ArrayLike | None = None,
    wave: Literal["pp", "ps"] | None = None,
    azimuth: float = 0.0,
    snr: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.DataArray:
    """A synthetic trace or, for an array of angles, an angle gather.

    Time is plane-wave intercept time, with the first interface flattened at its
    vertical two-way time. The attribute `interface_time` lists the vertical two-way
    times of all interfaces. `layers`, `angle` and `azimuth` are as in `reflectivity`.

    Parameters
    ----------
    dt, duration
        In s. None is 1 ms, and ten periods past the last interface.
    wavelet
        The peak frequency of a Ricker wavelet in Hz (None is 45), or your own samples,
        `dt` apart. Time zero is the middle sample, or that of a DataArray's `time`.
    wave
        "pp" (the default) or "ps".
    snr
        Adds white noise this many dB below each trace's mean power.

    Examples
    --------
    >>> layers = [Layer(150, 3000, 1750, 2250), Layer(0, 4000, 2150, 2500)]
    >>> trace = seismogram(layers)
    >>> float(trace.idxmax("time")), round(float(trace.max()), 3)
    (0.1, 0.194)
    """
    angles, described = _axis("angle", angle), describe_layers(layers)
    source, dt = describe_wavelet(wavelet, dt)
    options = {"dt": dt, "duration": duration, "wavelet": source, "wave": wave}
    reply = call(
        "Reflectivity.AngleGather",
        layers=described,
        angle=angles.values,
        options={**options, "azimuth": azimuth, "snr": snr, "seed": seed},
        threads=threads,
        progress=progress,
        label="Seismogram",
    )
    traces, settings = reply["traces"], {**reply["settings"], "layers": described}
    time = settings["dt"] * np.arange(traces.shape[1])
    return xr.DataArray(
        traces.reshape(*angles.shape, -1),
        {"angle": angles, "time": labelled("time", time, "s", "two-way time")},
        (*angles.dims, "time"),
        "amplitude",
        provenance(
            settings,
            units="1",
            long_name="amplitude",
            interface_time=reply["top_times"][0, 1:],
        ),
    )


def describe_layers(layers: Layers) -> list[dict[str, Any]]:
    """The layers as the core takes them."""
    if not isinstance(layers, Iterable):
        raise InputError("layers must be a list of Layer and FracturedLayer objects.")
    described = []
    for index, layer in enumerate(layers):
        if not isinstance(layer, (Layer, FracturedLayer)):
            raise InputError(
                f"layers[{index}] must be a sb.modelling.Layer or FracturedLayer, "
                f"not a {type(layer).__name__}."
            )
        values = {field.name: getattr(layer, field.name) for field in fields(layer)}
        shared = {name: values.pop(name, None) for name in ("thickness", "elastic_at")}
        if isinstance(layer, FracturedLayer):
            values |= single_materials(layer.rock, layer.water, layer.gas)
        kind = "solid" if isinstance(layer, Layer) else "fractured"
        given = {name: value for name, value in values.items() if value is not None}
        described.append({**shared, kind: given})
    return described


def describe_wavelet(
    wavelet: ArrayLike | None, dt: float | None
) -> tuple[dict[str, Any] | None, float | None]:
    """The wavelet as the core takes it, and `dt`, which its time axis may supply."""
    if wavelet is None:
        return None, dt
    samples = as_numbers("wavelet", wavelet)
    if samples.ndim == 0:
        return {"peak_frequency": float(samples)}, dt
    if samples.ndim > 1 or samples.size < 3:
        raise InputError(
            "wavelet must be a peak frequency or a 1-D array of three samples or more, "
            f"not of shape {samples.shape}."
        )
    if not (isinstance(wavelet, xr.DataArray) and "time" in wavelet.coords):
        return {"samples": samples}, dt
    time = as_numbers("The wavelet's time", wavelet["time"])
    dt = float(np.diff(time).mean()) if dt is None else dt
    if not (dt > 0 and np.allclose(np.diff(time), dt, rtol=1e-3, atol=0)):
        raise InputError(f"The wavelet's samples must all be dt = {dt:g} s apart.")
    return {"samples": samples, "origin": -time[0] / dt}, dt


def _axis(name: str, values: ArrayLike) -> xr.Variable:
    axis = along(name, as_numbers(name, values).copy())
    units, long_name = ("degree", "angle of incidence")
    if name == "frequency":
        units, long_name = "Hz", "frequency"
    axis.attrs = {"units": units, "long_name": long_name}
    return axis
