"""`seisbridge masw`: from the records of one spread to a Vs profile."""

from pathlib import Path
from typing import Any

import click

from ._inverting import inversion_options, method_option, split_options
from ._job import job_options, results_folder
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
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn the shot records of one spread into Vs, Vp and Q profiles, and Vs30.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns. The output folder
    gets the curve and the profile as netCDF and CSV, the image, masw.png and
    settings.json.
    """
    survey = read_survey(options)
    picking, inverting = split_options(options)
    inverting.update(
        reversals=options["reversals"], interfaces=options["interfaces"] or None
    )
    traces = {**chosen_traces(options), "wave": options["wave"]}
    job = SiteJob(survey, options["method"], picking, inverting, threads, traces)
    with results_folder(output, job.settings, survey.file_headers) as folder:
        job.write(folder)
    click.echo(job.summary)
    click.echo(f"Results are in {output}.")
