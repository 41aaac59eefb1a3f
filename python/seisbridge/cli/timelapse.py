"""seisbridge timelapse"""

from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
import xarray as xr

from .._errors import InputError
from .._results import save, settings_of
from .._tables import write_csv
from .._verdict import verdict_line
from ..formats._discovery import natural_order
from ..interferometry import time_lapse
from ..plot._time_lapse import change_animation, change_panels, panel_layout
from ..plot._verdicts import mark_page
from ._job import job_options, page, results_folder
from ._options import AddedOption
from ._reading import read_survey, reading_options

_PICK_SUFFIXES = (".sgt", ".csv", ".tsv", ".xlsx")
_OF_WAVES = ("by_waveform", "explained")
_PASSED_ON = (
    "virtual",
    "noise",
    "trigger_error",
    "smoothing",
    "vs_smoothing",
    "waveform",
)


@click.command()
@reading_options
@click.option(
    "--interval",
    type=click.FloatRange(min=0, min_open=True),
    help="Seconds between surveys. Default: they are numbered.",
)
@click.option("--virtual", is_flag=True, help="Add virtual times to the real picks.")
@click.option("--vp-only", is_flag=True, help="Leave out Vs and Vp/Vs.")
@click.option(
    "--waveform/--no-waveform",
    cls=AddedOption,
    before=False,
    default=None,
    help="Fit Vp and Vs together to the waveforms. Default: if a model explains them.",
)
@click.option("--noise", type=float, help="Of the delays, in s. Default: measured.")
@click.option(
    "--trigger-error",
    type=float,
    help="In s. Default: 0.0005, or less on a short line.",
)
@click.option("--smoothing", type=float, help="Of the Vp change. Default: 12000.")
@click.option("--vs-smoothing", type=float, help="Of the Vs change. Default: 1500.")
@click.option("--animation", is_flag=True, help="Also write the Vp change as a GIF.")
@job_options
def command(
    output: Path,
    threads: int | None,
    interval: float | None,
    vp_only: bool,
    animation: bool,
    **values: Any,
) -> None:
    """Image the changes of Vp, Vs and Vp/Vs between repeated surveys.

    Each of FILES is one survey, the baseline first: a folder of shot records, one file
    of several shots, a quoted pattern, or a pick file (.sgt, .csv), for Vp only.
    """
    if len(values["files"]) < 2:
        raise InputError("Give a baseline and at least one monitor survey.")
    names = [values["files"][0], *_in_order(list(values["files"][1:]))]
    surveys = (_read(name, values) for name in names)
    result = time_lapse(
        next(surveys),
        surveys,
        times=None if interval is None else interval * np.arange(len(names)),
        vs=False if vp_only else None,
        threads=threads,
        **{key: values[key] for key in _PASSED_ON},
    )
    summary = _summary(result, names)
    with results_folder(output, settings_of(result)) as folder:
        save(result, folder / "timelapse.nc")
        write_csv(summary, folder / "timelapse.csv")
        times, fields = panel_layout(result)
        figure = page(height=1.5 + 1.6 * len(times))
        change_panels(result, ax=figure.subplots(len(times), len(fields)))
        mark_page(figure, result)
        figure.savefig(folder / "timelapse.png")
        if animation:
            film = change_animation(result, ax=page(8, 3).subplots())
            film.save(folder / "timelapse.gif", writer="pillow")
    vp, *vs = (summary.filter(like="changed_area") > 0).sum()
    also = f", and Vs in {vs[0]}" if vs else ""
    click.echo(
        f"Vp changed above the noise floor in {vp} of {len(names) - 1} monitors{also}."
        f"\n{verdict_line(result)}\nResults are in {output}."
    )


def _in_order(names: list[str]) -> list[str]:
    """A shell puts 10 before 2; an order that is not the shell's is the user's own."""
    if names != sorted(names):
        return names
    return sorted(names, key=lambda name: natural_order(Path(name)))


def _read(name: str, values: dict[str, Any]) -> Any:
    if Path(name).suffix.lower() in _PICK_SUFFIXES:
        return name
    return read_survey({**values, "files": [name]})


def _summary(result: xr.Dataset, names: list[str]) -> pd.DataFrame:
    cell = float(np.diff(result.x).mean() * np.diff(result.z).mean())
    columns = {
        "survey": names,
        "time": result.time.values,
        "delay_noise_s": result.delay_noise.values,
        "chi2": result.chi2.values,
    }
    for field in ("vp", "vs"):
        if field in result:
            change = result[f"{field}_change"]
            real = change.where(abs(change) > result[f"{field}_noise"], 0)
            columns[f"{field}_changed_area_m2"] = (
                cell * (real != 0).sum(["z", "x"]).values
            )
            columns[f"{field}_greatest_rise_m_s"] = real.max(["z", "x"]).values
            columns[f"{field}_greatest_fall_m_s"] = abs(real.min(["z", "x"])).values
    columns.update({n: result[n].values for n in _OF_WAVES if n in result})
    columns.update({n: result[f"survey_{n}"].values for n in ("verdict", "doubts")})
    return pd.DataFrame(columns)
