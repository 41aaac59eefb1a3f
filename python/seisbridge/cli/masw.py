"""`seisbridge masw`: from the records of one spread to a Vs profile."""

from pathlib import Path
from typing import Any

import click

from .._errors import InputError
from .._survey import Survey
from ..formats._read import read
from ._inverting import inversion_options, method_option, split_options
from ._job import job_options, results_folder
from ._noise import NoiseJob
from ._options import AbsolutePath, table_option
from ._reading import read_survey, reading_options
from ._screening import chosen_traces, trace_options
from ._site_report import SiteJob


@click.command()
@reading_options
@trace_options
@method_option
@inversion_options
@click.option(
    "--wave",
    type=click.Choice(["rayleigh", "love"]),
    help="What the records hold. Default: rayleigh, but love on transverse geophones.",
)
@click.option(
    "--reversals/--no-reversals",
    default=None,
    help="Whether Vs may fall with depth. Default: only if the data call for it.",
)
@click.option(
    "--interface",
    "interfaces",
    type=float,
    multiple=True,
    help="Depth of a known interface in m. May be repeated.",
)
@click.option(
    "--passive",
    type=AbsolutePath(),
    multiple=True,
    help="Noise at one array: a folder, file or pattern. Its curves and H/V peak are "
    "fitted too. May be repeated.",
)
@table_option(
    "--passive-geometry",
    "The stations' positions: one table for all, or one for each --passive.",
    multiple=True,
)
@click.option(
    "--in-line", is_flag=True, help="The sources of a passive line lie on that line."
)
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn the shot records of one spread into Vs, Vp and Q profiles, and Vs30.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns. The output folder
    gets the curve and the profile as netCDF and CSV, the image, masw.png and
    settings.json. With --passive it also gets the passive curves and joint.png.
    """
    survey = read_survey(options)
    picking, inverting = split_options(options)
    inverting.update(
        reversals=options["reversals"], interfaces=options["interfaces"] or None
    )
    traces = {**chosen_traces(options), "wave": options["wave"]}
    arrays = _read_arrays(options["passive"], options["passive_geometry"])
    in_line = {"in_line": options["in_line"]}
    noise = NoiseJob(arrays, None, threads, in_line) if arrays else None
    job = SiteJob(survey, options["method"], picking, inverting, threads, traces, noise)
    inputs = [name for each in [survey, *arrays] for name in each.file_headers]
    with results_folder(output, job.settings, inputs) as folder:
        job.write(folder)
    click.echo(job.summary)
    click.echo(f"Results are in {output}.")


def _read_arrays(paths: tuple[str, ...], tables: tuple[str, ...]) -> list[Survey]:
    if len(tables) > len(paths) or 1 < len(tables) < len(paths):
        raise InputError(
            f"There are {len(tables)} --passive-geometry for {len(paths)} --passive. "
            "Give one for all, or one for each."
        )
    each = tables if len(tables) > 1 else [*tables, None][:1] * len(paths)
    return [read(path, geometry=table) for path, table in zip(paths, each)]
