"""The job on lines, and the files and page that report it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from .. import masw, plot, wd
from .._export import export
from .._grid import grid
from .._results import labelled, save, settings_of
from .._tables import write_csv
from .._verdict import adds_doubts, judged, verdict_line, verdict_of
from ..plot._axes import literal
from ..plot._verdicts import mark_page, stamp_only
from ._job import page
from ._own_anchor import OwnAnchor


class LineJob:
    def __init__(
        self,
        curves: xr.Dataset,
        inverting: Mapping[str, Any],
        bedrock_vs: float,
        threads: int | None,
        executor: Any = None,
        own: OwnAnchor | None = None,
    ) -> None:
        shared: dict[str, Any] = {**inverting, "threads": threads}
        rock = {name: shared.pop(name, None) for name in ("rock_depth", "rock_vs")}
        anchor = shared.pop("vp", None)
        self.curves, self.own = curves, own
        quick = None if own is None else own.transform(shared)
        if quick is None:
            quick = wd.transform(curves, anchor=anchor, **shared)
        self.wd = quick
        known: Any = quick if quick.attrs["vp_status"] == "anchored" else None
        if own is not None and set(own.tomograms) >= set(curves["line"].values):
            known = own.below_stations()  # nothing has to be carried between lines
        self.lci = masw.invert_line(
            curves, start=self.wd, vp=known, executor=executor, **rock, **shared
        )
        self.wd_grid, self.grid = (
            grid(each, bedrock_vs=bedrock_vs, threads=threads)
            for each in (self.wd, self.lci)
        )

    @property
    def settings(self) -> dict[str, Any]:
        steps = {"pick_line": self.curves, "wd": self.wd, "invert_line": self.lci}
        return {name: settings_of(result) for name, result in steps.items()}

    @property
    def summary(self) -> str:
        reasons = pd.Series(self.lci["reason"].values).value_counts()
        gaps = "".join(f"; {n} {why}" for why, n in reasons.items() if why)
        verdicts = verdict_line(self.lci)
        if adds_doubts(self.wd, self.lci):
            verdicts += "\n" + verdict_line(self.wd, title="The W/D transform")
        source = "" if self.own is None else self.own.summary
        return (
            f"{reasons['']} of {reasons.sum()} stations have a model{gaps}\n"
            f"Median misfit {float(self.lci['misfit'].median()):.2f} standard "
            "deviations, depth of investigation "
            f"{float(self.lci['depth_of_investigation'].median()):.1f} m; "
            f"Vp is {self.wd.attrs['vp_status']}{source}\n{verdicts}"
        )

    def write(self, folder: Path, truth: xr.Dataset | None = None) -> None:
        results = {
            "curves": self.curves,
            "wd": self.wd,
            "lci": self.lci,
            "wd_grid": self.wd_grid,
            "grid": self.grid,
        }
        if self.own is not None:
            results |= self.own.files
        for name, result in results.items():
            save(result, folder / f"{name}.nc")
        export(self.grid[["vs", "surface"]], folder / "grid.xyz")
        export(self.grid, folder / "grid.vtk")
        write_csv(self._stations().round(4), folder / "stations.csv")
        self._sections(truth).savefig(folder / "section.png")
        self._checks().savefig(folder / "checks.png")

    def _stations(self) -> pd.DataFrame:
        columns = {
            "line": self.lci["line"],
            **{f"{name} (m)": self.lci[name] for name in "xyz"},
            "quality": self.curves["quality"],
            "cluster": self.wd["cluster"],
            "misfit": self.lci["misfit"],
            "depth_of_investigation (m)": self.lci["depth_of_investigation"],
            "vs30 (m/s)": self.lci["vs30"],
            "vs30_low (m/s)": self.lci["vs30_low"],
            "vs30_high (m/s)": self.lci["vs30_high"],
            "vs30_extrapolated": self.lci["vs30_extrapolated"],
            "reason": self.lci["reason"],
        }
        table = pd.DataFrame({name: values.values for name, values in columns.items()})
        return table.assign(**judged(self.lci))

    def _sections(self, truth: xr.Dataset | None) -> Figure:
        """Along the line that has the most models."""
        lines = self.lci["line"].values[np.isfinite(self.wd["vs"].values[:, 0])]
        line = pd.Series(lines).value_counts().index[0]
        figure = page()
        picks, constrained, shear, pressure = figure.subplots(4, sharex=True)
        plot.pseudo_section(self.curves, line=line, ax=picks)
        plot.section(self.lci, line=line, ax=constrained)
        plot.section(self.wd, line=line, ax=shear)
        meshes = [*constrained.collections[:2], shear.collections[0]]
        limits = np.array([mesh.get_clim() for mesh in meshes])
        for mesh in meshes:
            mesh.set_clim(limits.min(), limits.max())
        if self.wd.attrs["vp_status"] == "anchored":
            plot.section(self.wd, "vp", line=line, ax=pressure)
            last = "Vp by the W/D transform"
        else:
            plot.section(self._band(), "band", line=line, limits=(1, 4), ax=pressure)
            last = "The 90% band of the inversion's Vs. Vp is not measured"
        titles = {
            picks: f"Line {literal(line)}: automatic picks",
            constrained: "Vs by laterally constrained inversion",
            shear: "Vs by the W/D transform",
            pressure: last,
        }
        for ax, title in titles.items():
            ax.set_title(title, loc="left", fontsize="medium")
            ax.label_outer()
            if truth is not None and ax is not picks:
                rock = truth["x"], truth["bedrock_depth"]
                ax.plot(*rock, "--", color="C3", label="True bedrock", scalex=False)
                ax.set_ylim(1.1 * float(rock[1].max()), 0)
        if truth is not None:
            constrained.legend(loc="lower right", fontsize="small")
        if len(set(map(verdict_of, (self.curves, self.lci, self.wd)))) == 1:
            stamp_only(constrained)
        mark_page(figure, self.lci, self.wd)
        return figure

    def _band(self) -> xr.Dataset:
        """The ratio of the band's edges, as deep as the waves sense."""
        ratio = self.lci["vs_high"] / self.lci["vs_low"]
        band = labelled(
            ("station", "depth"), ratio.values, "1", "highest over lowest Vs"
        )
        sensed = self.lci["depth_sensed"]
        return self.lci[["vs"]].assign(band=band, depth_of_investigation=sensed)

    def _checks(self) -> Figure:
        figure = page()
        if "y" not in self.grid.dims:
            panels = figure.subplot_mosaic("tw;cc", height_ratios=[3, 1])
        else:
            panels = figure.subplot_mosaic("twc;sbv")
            plot.depth_slices(self.grid, ax=panels["s"])
            plot.depth_slices(self.grid, "bedrock_depth", ax=panels["b"])
            plot.depth_slices(self.grid, "vs30", ax=panels["v"])
        plot.dendrogram(self.wd, ax=panels["t"])
        plot.wavelength_depth(self.wd, ax=panels["w"])
        plot.cluster_map(self.wd, ax=panels["c"])
        if verdict_of(self.lci) == verdict_of(self.wd):
            stamp_only(panels["t"])
        mark_page(figure, self.lci, self.wd)
        return figure
