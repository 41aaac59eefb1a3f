"""Rayleigh and Love modes of layered models, with no missed roots.

Every function takes `frequency` in Hz, in any order, and a model as `thickness` (m),
`vp`, `vs` (m/s) and `density` (kg/m³), top layer first and the half-space last. Model
arrays are (layer,) or (model, layer), and the two may be mixed; the half-space's
thickness is ignored or left off. Mode n is the (n + 1)-th root from the slowest.
Results are NaN where that mode is not slower than the half-space's Vs.

A first layer with a `vs` of 0 is water, of that depth, `vp` and `density`. The Rayleigh
modes are then Scholte waves and the water's guided waves; Love waves ignore it. No
other layer may be a fluid.

The method counts modes (Wittrick and Williams, 1971) on the stiffness matrices of
Kausel and Roësset (1981).
"""

from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._results import labelled, provenance
from ._runtime import as_numbers, call

__all__ = ["ellipticity", "group_velocity", "phase_velocity", "sensitivity"]

_Wave = Literal["rayleigh", "love"]
# Up to this many layers × frequencies × models, a call takes milliseconds.
_QUICK_SIZE = 500_000
_PARAMETER_UNITS = {"thickness": "1/s", "vp": "1", "vs": "1", "density": "m4/(kg s)"}


def phase_velocity(
    frequency: ArrayLike,
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    wave: _Wave = "rayleigh",
    mode: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> NDArray[np.float64]:
    """Phase velocity in m/s, as (frequency,) or (model, frequency).

    >>> phase_velocity([10, 50], [5], [400, 900], [200, 450], [1800, 2000]).round()
    array([370., 187.])

    Under 10 m of water:

    >>> sea = [10, 5], [1500, 1600, 1800], [0, 200, 450], [1030, 1800, 2000]
    >>> phase_velocity([10, 50], *sea).round()
    array([373., 178.])
    """
    models = _Models(frequency, thickness, vp, vs, density)
    return models.solve("PhaseVelocity", threads, progress, wave=wave, mode=mode)


def group_velocity(
    frequency: ArrayLike,
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    wave: _Wave = "rayleigh",
    mode: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> NDArray[np.float64]:
    """Group velocity in m/s; negative on a backward branch."""
    models = _Models(frequency, thickness, vp, vs, density)
    return models.solve("GroupVelocity", threads, progress, wave=wave, mode=mode)


def ellipticity(
    frequency: ArrayLike,
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    mode: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> NDArray[np.float64]:
    """Horizontal over vertical surface amplitude of a Rayleigh mode.

    It is positive for retrograde motion; its magnitude is the H/V ratio. Under
    water it is that of the seabed.
    """
    models = _Models(frequency, thickness, vp, vs, density)
    return models.solve("Ellipticity", threads, progress, mode=mode)


def sensitivity(
    frequency: ArrayLike,
    thickness: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    wave: _Wave = "rayleigh",
    mode: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Derivatives of phase velocity by each property of each layer.

    Returns `thickness`, `vp`, `vs` and `density` on ([model,] frequency, layer), each
    in m/s per unit of that property, and the phase `velocity` itself. Water is
    layer 0, and its derivative by `vs` is zero.
    """
    models = _Models(np.atleast_1d(frequency), thickness, vp, vs, density)
    shape = (len(_PARAMETER_UNITS), models.layers, models.frequency.size)
    derivatives = np.empty((models.count, np.prod(shape)))
    settings = {"wave": wave, "mode": mode}
    velocity = models.solve(
        "Sensitivity", threads, progress, derivatives=derivatives, **settings
    )
    derivatives = derivatives.reshape(*velocity.shape[:-1], *shape).swapaxes(-1, -2)
    dims = ("model", "frequency")[-velocity.ndim :]
    fields = {"velocity": labelled(dims, velocity, "m/s", "phase velocity")}
    for index, (name, units) in enumerate(_PARAMETER_UNITS.items()):
        fields[name] = labelled(
            (*dims, "layer"),
            derivatives[..., index, :, :],
            units,
            f"derivative of phase velocity by {name}",
        )
    coords = {"frequency": labelled("frequency", models.frequency, "Hz", "frequency")}
    return xr.Dataset(fields, coords, provenance(settings))


class _Models:
    """The arguments that all four functions share, as tables of one row a model."""

    def __init__(self, frequency: ArrayLike, *properties: ArrayLike) -> None:
        self.frequency = as_numbers("frequency", frequency)
        arrays = [as_numbers(*named) for named in zip(_PARAMETER_UNITS, properties)]
        self.layers = arrays[2].shape[-1] if arrays[2].ndim else 1
        self.tables = {}
        self.batch: tuple[int, ...] = ()
        for name, array in zip(_PARAMETER_UNITS, arrays):
            if array.ndim > 2:
                raise InputError(
                    f"{name} has the shape {array.shape}; "
                    "give it as (layer,) or (model, layer)."
                )
            if array.ndim == 2 and self.batch in ((), (1,)):
                self.batch = (len(array),)
            if array.ndim == 0:
                array = np.full(self.layers, array)
            self.tables[name] = array if array.ndim == 2 else array[None]
        self.count = self.batch[0] if self.batch else 1

    def solve(
        self, entry: str, threads: int | None, progress: bool | None, **more: Any
    ) -> NDArray[np.float64]:
        curves = np.empty((self.count, self.frequency.size))
        cost = self.layers**2 if entry == "Sensitivity" else self.layers
        call(
            f"Dispersion.{entry}",
            threads=threads,
            progress=progress,
            label="Dispersion",
            quick=curves.size * cost < _QUICK_SIZE and not progress,
            frequency=self.frequency,
            curves=curves,
            **self.tables,
            **more,
        )
        return curves.reshape(self.batch + self.frequency.shape)
