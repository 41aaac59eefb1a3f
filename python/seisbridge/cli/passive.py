"""`seisbridge passive`: from noise at arrays to dispersion curves."""

from pathlib import Path
from typing import Any

import click

from ._job import job_options, results_folder
from ._noise import NoiseJob
from ._options import range_option
from ._reading import read_survey, reading_options

_CHOICES = (
    "method",
    "frequencies",
    "velocities",
    "wavelengths",
    "component",
    "in_line",
)


@click.command()
@reading_options
@click.option(
    "--wave",
    type=click.Choice(["rayleigh", "love"]),
    help="Default: Rayleigh, and Love too if there are north and east components.",
)
@click.option(
    "--method",
    type=click.Choice(["auto", "capon", "beam", "spac"]),
    default="auto",
    help="Default: auto, in which the methods check each other.",
)
@range_option("--frequencies", "Pick only within this band, in Hz.")
@range_option("--velocities", "Pick only within these phase velocities, in m/s.")
@range_option("--wavelengths", "In m. Default: what each array's response allows.")
@click.option("--component", help="For a line, another component, such as radial.")
@click.option(
    "--in-line", is_flag=True, help="The sources lie on the line, as along a road."
)
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn ambient noise at arrays or lines into dispersion curves.

    FILES are miniSEED, SAC, SEG-2 or SEG-Y files, folders of them, or patterns. For
    arrays that reuse station names, give a folder and a --geometry for each, in order.
    The output folder gets each wave's curve as netCDF, CSV and a figure, and
    settings.json.
    """
    survey = read_survey(options)
    chosen = {name: options[name] for name in _CHOICES}
    job = NoiseJob([survey], options["wave"], threads, chosen)
    with results_folder(output, job.settings, survey.file_headers) as folder:
        job.write(folder)
    click.echo(job.summary)
    click.echo(f"Results are in {output}.")
