"""`seisbridge hv`: from three-component noise to H/V curves and f0."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
import pandas as pd
import xarray as xr

from .. import passive, plot
from .._results import save, settings_of
from .._tables import write_csv
from .._verdict import verdict_line
from ..formats._hv import write_geopsy_hv
from ..plot._verdicts import mark_page, stamp_only
from ._job import job_options, page, results_folder
from ._options import Numbers
from ._reading import read_survey, reading_options

_RANGE = Numbers("low,high", (2,))
_CHOICES = ("window", "frequencies", "points", "search", "smoothing", "taper", "reject")
_COLUMNS = {
    "receiver_x": "receiver_x (m)",
    "receiver_y": "receiver_y (m)",
    "clear": "clear",
    "f0": "f0 (Hz)",
    "f0_error": "f0_error",
    "amplitude": "amplitude",
    "reason": "reason",
    "station_verdict": "verdict",
    "station_doubts": "doubts",
    "window_length": "window_length (s)",
    "windows_kept": "windows_kept",
    "candidate_frequency": "candidate_frequency (Hz)",
    "candidate_amplitude": "candidate_amplitude",
}
_MOST_PRINTED, _LONGEST_NAME = 30, 60


@click.command()
@reading_options
@click.option(
    "--window", type=float, help="Window length in s. Default: 1/30 of the record."
)
@click.option(
    "--frequencies", type=_RANGE, help="Ends of the curves in Hz. Default: 0.1,50."
)
@click.option(
    "--points", type=int, help="Number of frequencies. Default: 100 a decade."
)
@click.option(
    "--search", type=_RANGE, help="Where f0 may lie in Hz. Default: up to 20."
)
@click.option("--smoothing", type=float, help="Konno and Ohmachi's b. Default: 40.")
@click.option("--taper", type=float, help="Share of a window tapered. Default: 0.1.")
@click.option(
    "--reject/--no-reject",
    default=True,
    help="Whether to drop clipped, transient and outlying windows. Default: drop them.",
)
@click.option(
    "--figures/--no-figures",
    default=True,
    help="Whether to draw a figure for each station. Default: draw them.",
)
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn three-component noise into H/V curves and each station's f0.

    FILES are noise records, folders of them, or patterns. The output folder gets hv.nc,
    stations.csv, peaks.csv, curves.csv, hv.png and settings.json, and for each station
    a Geopsy .hv file and a figure.
    """
    survey = read_survey(options)
    chosen = {name: options[name] for name in _CHOICES}
    result = passive.hv(survey, threads=threads, **chosen)
    inputs = survey.file_headers
    with results_folder(output, {"hv": settings_of(result)}, inputs) as folder:
        save(result, folder / "hv.nc")
        _write_tables(result, folder)
        _draw(result, folder / "hv.png")
        for index, stem in enumerate(_file_stems(result["station"].values)):
            one = result.isel(station=[index])
            if one["windows_kept"].item():
                write_geopsy_hv(one, folder / f"{stem}.hv")
                if options["figures"] and result.sizes["station"] > 1:
                    _draw(one, folder / f"{stem}.png")
    click.echo(_summary(result))
    click.echo(f"Results are in {output}.")


def _file_stems(names: Iterable[str]) -> list[str]:
    """Names that are no paths, and differ even where case is ignored."""
    stems: dict[str, str] = {}
    for name in names:
        stem = plain = "station_" + re.sub(r"[^A-Za-z0-9-]", "_", name)[:_LONGEST_NAME]
        count = 1
        while stem.lower() in stems:
            count += 1
            stem = f"{plain}_{count}"
        stems[stem.lower()] = stem
    return list(stems.values())


def _write_tables(result: xr.Dataset, folder: Path) -> None:
    columns = {"station": result["station"].values}
    columns |= {title: result[name].values for name, title in _COLUMNS.items()}
    for cause, counts in zip(
        result["cause"].values, result["windows_dropped"].T.values
    ):
        columns[f"dropped_{cause}"] = counts
    columns |= dict(zip(result["criterion"].values, result["sesame"].T.values))
    write_csv(pd.DataFrame(columns), folder / "stations.csv")

    def write_long(file: str, titles: dict[str, str]) -> None:
        fields = result[list(titles)].reset_coords(drop=True)
        table = fields.to_dataframe(["station", *set(fields.dims) - {"station"}])
        table = table.reset_index().dropna(subset=list(titles)[:2])
        table["verdict"] = (
            result["station_verdict"].to_series()[table["station"]].values
        )
        table = table[["station", *titles, "verdict"]].rename(columns=titles)
        write_csv(table, folder / file)

    curves = {name: name for name in ("hv", "hv_low", "hv_high")}
    write_long("curves.csv", {"frequency": "frequency (Hz)", **curves})
    peaks = {"peak_amplitude": "amplitude", "peak_kind": "kind"}
    write_long("peaks.csv", {"peak_frequency": "frequency (Hz)", **peaks})


def _draw(result: xr.Dataset, path: Path) -> None:
    if result.sizes["station"] > 1:
        figure = page()
        plot.hv(result, ax=figure.subplots())
    else:
        figure = page(8.3, 8.3)
        above, below = figure.subplots(2)
        plot.hv(result, ax=above)
        plot.hv(result, view="azimuth", ax=below).set_title("")
        stamp_only(above)
    if not result["station_doubts"].values.any():
        mark_page(figure)
    figure.savefig(path)


def _summary(result: xr.Dataset) -> str:
    count = result.sizes["station"]
    lines = [f"Clear f0 at {int(result['clear'].sum())} of {count} stations."]
    names = ("station", "f0", "f0_error", "amplitude", "reason")
    for name, f0, error, height, reason in zip(
        *(result[name].values[:_MOST_PRINTED] for name in names)
    ):
        found = f"f0 {f0:.3g} Hz +- {error:.0%}, amplitude {height:.1f}"
        line = f"  {name}: {found if f0 > 0 else 'no clear peak'}. {reason}"
        lines.append("".join(c if c.isprintable() else " " for c in line))
    if count > _MOST_PRINTED:
        lines.append(f"  stations.csv has the other {count - _MOST_PRINTED}.")
    return "\n".join([*lines, verdict_line(result)])
