"""Sections, volumes and maps from the profiles below stations."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ._errors import InputError
from ._geometry import labels
from ._results import labelled, provenance, require_fields, settings_of
from ._runtime import as_numbers, call
from ._verdict import judged, withholds
from .masw._fields import BEDROCK_VS, site_fields
from .masw._stations import on_stations
from .masw._vp_status import VP_FIELDS, drawable_vp
from .waveform._profiles import as_profiles


def grid(
    profiles: xr.Dataset | Mapping[Any, xr.Dataset] | Sequence[xr.Dataset],
    *,
    spacing: float | None = None,
    bedrock_vs: float = BEDROCK_VS,
    threads: int | None = None,
) -> xr.Dataset:
    """Put profiles on a regular grid: a section for one line, a volume for several.

    Cells outside the data or below the depth of investigation are NaN. So is an
    anchored Vp where it is not `vp_resolved`.

    Parameters
    ----------
    profiles
        From `sb.wd.transform`, `sb.masw.invert_line` or `sb.waveform.invert`.
    spacing
        Between nodes in m; by default that of the stations.
    bedrock_vs
        The Vs in m/s from which ground counts as bedrock.

    Returns
    -------
    Dataset
        The velocities and Poisson's ratio on (depth, x) or (depth, y, x), and maps of
        the `surface` elevation, `vs30`, `bedrock_depth`, `depth_of_investigation` and
        any `cluster`. `vs30_extrapolated` and `bedrock_extrapolated` mark values that
        rest on depths below that of investigation. On a section that does not run along
        x, `x` is the distance along it; `easting` and `northing` are its map positions.
        It has the verdict of `profiles`, and no bedrock if that is "unreliable".

    Examples
    --------
    >>> import seisbridge as sb
    >>> survey, truth = sb.synthetic.landstreamer(lines=2, shots=3)
    >>> grid(truth)["vs"].dims
    ('depth', 'y', 'x')
    """
    profiles = as_profiles(profiles)
    require_fields(profiles, ["vs", "depth", "x"], "profiles", "sb.masw.invert_line")
    if set(profiles["vs"].dims) != {"station", "depth"}:
        raise InputError(
            f"The profiles' vs is on {profiles['vs'].dims}, not on (station, depth)."
        )
    profiles = profiles.transpose("station", "depth", ...)
    profiles = profiles.isel(station=np.isfinite(profiles["vs"].values).any(axis=1))
    if not profiles.sizes["station"]:
        raise InputError("No station has a profile: vs is NaN everywhere.")
    depth, vs = as_numbers("depth", profiles["depth"]), profiles["vs"].values
    deepest = depth[::-1][np.isfinite(vs)[:, ::-1].argmax(axis=1)]
    reach = np.fmin(on_stations(profiles, "depth_of_investigation", np.nan), deepest)
    sensed = np.fmax(on_stations(profiles, "depth_sensed", np.nan), reach)
    layout = _Layout(profiles, float(np.median(sensed)), spacing, threads)

    fields = {}
    for name, values in profiles.data_vars.items():
        if values.dims == ("station", "depth") and values.dtype.kind == "f":
            masked = np.where(depth <= reach[:, None], values.values, np.nan)
            if str(name).startswith(VP_FIELDS):
                masked = np.where(drawable_vp(profiles), masked, np.nan)
            cells = layout.interpolate(masked, values.attrs.get("units") != "1")
            fields[name] = xr.Variable(("depth", *layout.dims), cells, values.attrs)
    depths = np.broadcast_to(depth, vs.shape)
    measured = {
        "vs30": call("Sections.Vs30", depth=depth, vs=vs),
        "bedrock_depth": call(
            "Sections.Bedrock", depth=depths, velocity=vs, limit=bedrock_vs
        ),
    }
    if withholds("depth of bedrock", profiles):
        measured["bedrock_depth"][:] = np.nan
    fields.update(_maps(profiles, layout, reach, measured))
    coords = {"depth": labelled("depth", depth, "m", "depth"), **layout.coords}
    settings = {
        "spacing": spacing,
        "bedrock_vs": bedrock_vs,
        "profiles": settings_of(profiles),
    }
    status = {n: v for n, v in profiles.attrs.items() if n == "vp_status"}
    return xr.Dataset(
        fields, coords, provenance(settings, **status, **judged(profiles))
    )


class _Layout:
    def __init__(
        self,
        profiles: xr.Dataset,
        reach: float,
        spacing: float | None,
        threads: int | None,
    ) -> None:
        line = labels(on_stations(profiles, "line", 0))
        x, y = (as_numbers(name, on_stations(profiles, name, 0)) for name in "xy")
        self.threads = threads
        self.plan = plan = call(
            "Sections.Plan",
            threads=threads,
            places=np.column_stack([line, x, y]),
            reach=reach,
            depths=profiles.sizes["depth"],
            spacing=spacing,
        )
        self.dims = ("y", "x") if plan["y"].size else ("x",)
        self.shape = tuple(len(plan[name]) for name in self.dims)
        self.coords = {
            name: labelled(name, plan[name], "m", name) for name in self.dims
        }
        if not plan["y"].size:
            east, north = plan["places"].T
            self.coords["easting"] = labelled("x", east, "m", "map x")
            self.coords["northing"] = labelled("x", north, "m", "map y")
            if np.abs(east - plan["x"]).max() > 0.05 * np.ptp(plan["x"]) + 1e-6:
                self.coords["x"].attrs["long_name"] = "distance along the line"

    def interpolate(self, values: Any, logarithmic: bool = False) -> Any:
        """From (station,) to the map, or from (station, depth) to depth and the map."""
        table = np.reshape(values, (len(values), -1))
        gridded = np.empty((len(self.plan["weights"]), table.shape[1]))
        call(
            "Sections.Interpolate",
            threads=self.threads,
            stations=self.plan["stations"],
            weights=self.plan["weights"],
            values=table,
            logarithmic=logarithmic,
            gridded=gridded,
        )
        return gridded.T.reshape(np.shape(values)[1:] + self.shape)

    def nearest(self, values: Any, outside: int) -> Any:
        inside = self.plan["weights"].any(axis=1)
        nearest = values[self.plan["stations"][:, 0]]
        return np.where(inside, nearest, outside).reshape(self.shape)


def _maps(
    profiles: xr.Dataset, layout: _Layout, reach: Any, measured: dict[str, Any]
) -> dict[str, xr.Variable]:
    reach = layout.interpolate(reach)
    bedrock = layout.interpolate(measured["bedrock_depth"])
    surface = layout.interpolate(on_stations(profiles, "z", 0.0))
    maps = {
        "surface": (surface, "m", "elevation of the ground"),
        "bedrock_depth": (bedrock, "m", "depth of bedrock"),
        "bedrock_extrapolated": (reach < bedrock, "", "the data do not reach it"),
    }
    if "cluster" in profiles:
        maps["cluster"] = (
            layout.nearest(profiles["cluster"].values, -1),
            "",
            "cluster",
        )
    return {
        **site_fields(layout.dims, layout.interpolate(measured["vs30"], True), reach),
        **{name: labelled(layout.dims, *about) for name, about in maps.items()},
    }
