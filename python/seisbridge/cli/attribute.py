"""`seisbridge attribute`: the dispersion attribute of a SEG-Y section or cube."""

from pathlib import Path
from typing import Any

import click
import xarray as xr

from .._errors import InputError
from .._results import save, settings_of
from .._tables import write_csv
from ..attributes import calibrate, dispersion_cube, read_horizon
from ..plot._attributes import attribute_map, attribute_section, calibration
from ._job import job_options, page, results_folder
from ._options import Numbers
from ._scheduler import connect, scheduler_option

_FILE = click.Path(exists=True, dir_okay=False, resolve_path=True)
_MOST_TRACES_DRAWN = 1000


_PAIR = Numbers("low,high", (2,))
_HORIZON = Numbers("file|time", (1,), or_file=True)


@click.command()
@click.argument("file", type=_FILE)
@click.option(
    "--reference",
    required=True,
    type=Numbers("file|time|start,end", (1, 2), or_file=True),
    help="An isolated elastic reflector: a horizon file, or a time or window in s.",
)
@click.option("--horizon", type=_HORIZON, help="The target's top, to make a map.")
@click.option("--base", type=_HORIZON, help="The target's base.")
@click.option(
    "--window",
    type=_PAIR,
    help="The mapped interval, in s from the horizon. Default: ±1/4 period.",
)
@click.option(
    "--horizon-unit",
    type=click.Choice(["s", "ms"]),
    default="s",
    help="Of horizon files whose header states none. Default: s.",
)
@click.option("--boreholes", type=_FILE, help="A table to calibrate the map against.")
@click.option("--measured", default="inflow", help="Its column. Default: inflow.")
@click.option("--frequency", type=float, help="Dominant, in Hz. Default: measured.")
@click.option("--band", type=_PAIR, help="In Hz. Default: 20,90 at 45 Hz, scaled.")
@click.option("--scan", type=_PAIR, help="In Hz. Default: 30,70 at 45 Hz, scaled.")
@click.option("--lag-width", type=float, help="In s. Default: 0.02 at 45 Hz, scaled.")
@click.option("--time-width", type=float, help="In s. Default: half the lag width.")
@click.option(
    "--balancing",
    type=click.Choice(["calibrated", "published"]),
    help="Default: calibrated.",
)
@click.option(
    "--reference-coefficient",
    type=float,
    help="The reference's reflection coefficient. Default: Dp is relative to it.",
)
@click.option("--polarity", type=int, help="Of the target: 1 (the default) or -1.")
@click.option("--damping", type=float, help="The ridge term in Hz². Default: 0.")
@click.option("--dt", type=float, help="Sample interval in s, if the headers lack it.")
@scheduler_option
@job_options
def command(
    file: str,
    output: Path,
    horizon_unit: Any,
    boreholes: str | None,
    measured: str,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Dispersion attribute Dp of a stacked SEG-Y section or cube.

    Writes dp.sgy, dp_centre.sgy, dp.nc and section.png; with --horizon also map.nc,
    map.csv and map.png; and with --boreholes calibration.nc and calibration.png.
    """
    if boreholes and options["horizon"] is None:
        raise InputError("--boreholes needs a map, so give --horizon too.")
    for name in ("reference", "horizon", "base"):
        if isinstance(options[name], str):
            options[name] = read_horizon(options[name], unit=horizon_unit)
    options["executor"] = connect(scheduler)
    chosen: dict[str, Any] = {}
    with results_folder(output, chosen) as folder:
        result = dispersion_cube(file, folder=folder, **options)
        chosen["attribute"] = settings_of(result)
        lines = [_summary(result)]
        _draw_section(folder, result)
        if "dp" in result:
            _write_map(folder, result)
        if boreholes:
            lines.append(_calibrate(folder, result, boreholes, measured))
    click.echo("\n".join([*lines, f"Results are in {output}."]))


def _summary(result: xr.Dataset) -> str:
    settings = settings_of(result)
    low, high = settings["band"]
    counts = f"{int(result['reference_time'].count())} traces have a reference"
    if "dp" in result:
        counts += f", and {int(result['dp'].count())} a value on the map"
    return (
        f"Dominant frequency {settings['frequency']:.4g} Hz, band {low:.4g} to "
        f"{high:.4g} Hz. {counts}.\nIn a thin bed Dp is mostly tuning: check yours "
        "with sb.attributes.feasibility."
    )


def _draw_section(folder: Path, result: xr.Dataset) -> None:
    figure = page()
    *outer, across = result["reference_time"].dims
    line: dict[Any, Any] = {name: result.sizes[name] // 2 for name in outer}
    line[across] = slice(None, None, -(-result.sizes[across] // _MOST_TRACES_DRAWN))
    horizon = result["horizon_time"].isel(line) if "horizon_time" in result else None
    with xr.open_dataset(
        folder / "dp.nc", decode_times=False, decode_timedelta=False
    ) as volumes:
        shown = volumes.isel(line).load()
    for ax, field in zip(figure.subplots(1, 2, sharey=True), ("amplitude", "dp")):
        attribute_section(shown, field, horizon=horizon, ax=ax)
    figure.savefig(folder / "section.png")


def _write_map(folder: Path, result: xr.Dataset) -> None:
    save(result, folder / "map.nc")
    write_csv(result.to_dataframe().reset_index(), folder / "map.csv")
    figure = page(11.7, 4.8)
    for ax, field in zip(figure.subplots(1, 2), ("dp", "rms_amplitude")):
        attribute_map(result, field, ax=ax)
    figure.savefig(folder / "map.png")


def _calibrate(folder: Path, result: xr.Dataset, boreholes: str, measured: str) -> str:
    fit = calibrate(result, boreholes, measured=measured)
    save(fit, folder / "calibration.nc")
    figure = page(11.7, 4.8)
    left, right = figure.subplots(1, 2)
    calibration(fit, ax=left)
    attribute_map(fit, ax=right)
    figure.savefig(folder / "calibration.png")
    return (
        f"Leave-one-out error {float(fit['leave_one_out_error']):.3g}, against "
        f"{float(fit['baseline_error']):.3g} without the map."
    )
