"""Forward operators that give pyGIMLi's inversions responses and Jacobians from C#."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import dispersion
from .._errors import InputError
from .._runtime import as_numbers, call
from ..refraction._picks import positions_of
from ._data import from_data, to_data
from ._peer import pygimli


class _Missing:
    """Stands in for pyGIMLi's classes, so that only using an operator fails."""

    def __init__(self, **_options: Any) -> None:
        pygimli()


try:
    _Modelling: Any = pygimli().Modelling
    _MeshModelling: Any = pygimli("frameworks").MeshModelling
except ImportError:
    _Modelling = _MeshModelling = _Missing


class TravelTimeModelling(_MeshModelling):
    """First arrivals on a 2-D pg.Mesh. The model is slowness in s/m.

    Use it as `TravelTimeManager(data, fop=TravelTimeModelling())`, or with `data` and
    `mesh` as `pg.Inversion(fop=...)`. Sensors need not stand on nodes.

    Parameters
    ----------
    data : DataContainer or picks, optional
    mesh : pg.Mesh, optional
        Of triangles or convex quadrilaterals.
    secondary_nodes : int
        On each edge. A manager's `secNodes` takes its place.
    """

    def __init__(
        self,
        data: Any = None,
        mesh: Any = None,
        *,
        secondary_nodes: int = 3,
        threads: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(verbose=verbose)
        # pyGIMLi's manager sets these two by name.
        self._refineSecNodes = secondary_nodes
        self._useGradient: Any = None
        self._threads = threads
        self._geometry: dict[str, Any] = {}
        self._last: tuple[Any, Any] = (None, None)
        # pyGIMLi does not keep the matrix alive.
        self._paths = pygimli().matrix.SparseMapMatrix()
        self.setJacobian(self._paths)
        if data is not None:
            is_container = isinstance(data, pygimli().DataContainer)
            self.setData(data if is_container else to_data(data))
        if mesh is not None:
            self.setMesh(mesh)

    def createRefinedFwdMesh(self, mesh: Any) -> Any:
        return mesh

    def setMeshPost(self, mesh: Any) -> None:
        self._geometry = {}

    def createStartModel(self, dataVals: Any = None) -> Any:
        """The manager's gradient from vTop to vBottom, or else the median slowness."""
        if self._useGradient is not None:
            gradient = pygimli("physics.traveltime").createGradientModel2D
            return gradient(self.data, self.paraDomain, *self._useGradient)
        ends = self._positions()
        distance = np.hypot(*(ends[:, :2] - ends[:, 2:]).T)
        time = np.array(self.data["t"] if dataVals is None else dataVals)
        typical = np.median(time[distance > 0] / distance[distance > 0])
        return np.full(self.parameterCount, typical)

    def response(self, model: Any) -> NDArray[np.float64]:
        """The time of each pick, in s."""
        return np.array(self._trace(model)["times"])

    def createJacobian(self, model: Any) -> None:
        """Fill `jacobian()` with each ray's path in each cell, in m."""
        rays = self._trace(model)
        column = self._columns(len(model))[rays["cell"]]
        self._paths.clear()
        self._paths.resize(len(rays["times"]), len(model))
        self._paths.add(
            rays["pick"].astype(np.int64), column.astype(np.int64), rays["length"]
        )

    def drawData(self, ax: Any, data: Any = None, **options: Any) -> Any:
        built_in = pygimli("physics.traveltime").TravelTimeDijkstraModelling
        return built_in.drawData(self, ax, data, **options)

    def drawModel(self, ax: Any, model: Any, **options: Any) -> Any:
        options.setdefault("label", pygimli().unit("vel"))
        return super().drawModel(ax=ax, model=model, **options)

    def _positions(self) -> NDArray[np.float64]:
        if self.data is None:
            raise InputError("TravelTimeModelling has no data. Call setData first.")
        return positions_of(from_data(self.data))

    def _columns(self, count: int) -> NDArray[np.int64]:
        """The parameter of each cell: its marker, unless the model is one a cell."""
        markers = np.array(self.mesh().cellMarkers())
        if markers.min() >= 0 and len(np.unique(markers)) == count == markers.max() + 1:
            return markers
        if count != len(markers):
            raise InputError(
                f"The model has {count} values and the mesh {len(markers)} cells. Give "
                "all cells one marker, or set background=False for every region."
            )
        return np.arange(count)

    def _trace(self, model: Any) -> Any:
        """The response and the Jacobian of one model come from one call."""
        mesh = self.mesh()
        if mesh is None or not mesh.cellCount() or mesh.dim() != 2:
            raise InputError("TravelTimeModelling needs a 2-D mesh. Call setMesh.")
        if not self._geometry:
            corners = [list(cell.ids()) for cell in mesh.cells()]
            most = max(map(len, corners))
            self._geometry = {
                "nodes": np.array(mesh.positions())[:, :2],
                "cells": np.array([ids + [-1] * (most - len(ids)) for ids in corners]),
            }
        arguments: dict[str, Any] = {
            **self._geometry,
            "positions": self._positions(),
            "slowness": np.array(model, dtype=np.float64)[self._columns(len(model))],
            "divisions": self._refineSecNodes + 1,
        }
        before, rays = self._last
        if not before or not all(
            np.array_equal(before[name], value) for name, value in arguments.items()
        ):
            rays = call("Refraction.OnMesh", threads=self._threads, **arguments)
            self._last = (arguments, rays)
        return rays


class DispersionModelling(_Modelling):
    """Phase velocities in m/s for `pg.Inversion`. The model is each layer's Vs in m/s.

    Where a trial model has no such mode, its half-space's Vs stands in.

    Parameters
    ----------
    frequency : array
        In Hz.
    thickness : array
        Of the layers above the half-space, in m; the model has one value more.
    vp : array, optional
        Known Vp in m/s, which is then held. Otherwise Vp follows Vs by `vp_vs`.
    vp_vs, density : float or array
        For each layer or all; density is in kg/m³.
    """

    def __init__(
        self,
        frequency: ArrayLike,
        thickness: ArrayLike,
        *,
        vp: ArrayLike | None = None,
        vp_vs: ArrayLike = 2.0,
        density: ArrayLike = 1900.0,
        wave: Literal["rayleigh", "love"] = "rayleigh",
        mode: int = 0,
        verbose: bool = False,
    ) -> None:
        super().__init__(verbose=verbose)
        self._frequency = as_numbers("frequency", frequency).ravel()
        self._thickness = as_numbers("thickness", thickness).ravel()
        self._vp = None if vp is None else self._of_layers("vp", vp)
        self._ratio = self._of_layers("vp_vs", vp_vs)
        self._density = self._of_layers("density", density)
        self._wave: dict[str, Any] = {"wave": wave, "mode": mode}
        self._layers = pygimli("meshtools").createMesh1D(len(self._density))
        self.setMesh(self._layers)
        self._derivatives = pygimli().Matrix()
        self.setJacobian(self._derivatives)

    def createStartModel(self, dataVals: Any) -> NDArray[np.float64]:
        """Vs a tenth above the phase velocity at a wavelength of 2.5 depths."""
        velocity = np.array(dataVals)
        wavelength = velocity / self._frequency
        order = np.argsort(wavelength)
        tops = np.concatenate([[0], np.cumsum(self._thickness)])
        depth = tops + np.append(self._thickness / 2, np.inf)
        vs = 1.1 * np.interp(2.5 * depth, wavelength[order], velocity[order])
        return np.asarray(self._model(np.maximum.accumulate(vs))[3])

    def response(self, model: Any) -> NDArray[np.float64]:
        layers = self._model(model)
        velocity = dispersion.phase_velocity(*layers, **self._wave)
        return np.where(np.isnan(velocity), layers[3][-1], velocity)

    def createJacobian(self, model: Any) -> None:
        found = dispersion.sensitivity(*self._model(model), **self._wave)
        rows = found["vs"].values
        if self._vp is None:
            rows = rows + self._ratio * found["vp"].values
        rows[np.isnan(found["velocity"].values)] = np.eye(len(model))[-1]
        self._derivatives.resize(*rows.shape)
        for index, row in enumerate(rows):
            self._derivatives[index] = row

    def _of_layers(self, name: str, values: ArrayLike) -> NDArray[np.float64]:
        given, count = as_numbers(name, values), len(self._thickness) + 1
        if given.shape not in ((), (count,)):
            raise InputError(f"{name} needs one value, or {count} with the half-space.")
        return np.broadcast_to(given, count).copy()

    def _model(self, model: Any) -> tuple[Any, Any, Any, Any, Any]:
        vs = self._of_layers("The model", np.array(model))
        vp = self._ratio * vs if self._vp is None else self._vp
        # A trial step must not leave the solids.
        vs = np.minimum(vs, vp / 1.2)
        return self._frequency, self._thickness, vp, vs, self._density
