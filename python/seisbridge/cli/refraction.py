"""`seisbridge refraction`: from records or picks to a Vp section."""

from pathlib import Path
from typing import Any

import click
import pandas as pd

from .. import refraction
from .._errors import InputError
from .._verdict import judged
from ..quality._screen import screen
from ..refraction._verdicts import of_records
from ._job import job_options, results_folder
from ._reading import read_survey, reading_options
from ._refracting import RefractionJob, tomography_options
from ._screening import chosen_traces, trace_options

_PICK_FILES = (".sgt", ".csv", ".tsv", ".txt", ".xlsx")
_FOR_RECORDS = "geometry sources receivers source_x first_receiver spacing delay dt"


@click.command()
@reading_options
@trace_options
@tomography_options
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn the shot records or first-break picks of one line into a Vp section.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns; or picks, as .sgt
    or as a table of source_x, receiver_x and time. The output folder gets the picks as
    CSV and .sgt, reciprocity.csv, tomogram.nc, vp.csv, refraction.png and
    settings.json. Edit picks.csv and give it as FILES to invert it again.
    """
    picks, used = _given_picks(options), None
    if picks is None:
        survey = read_survey(options)
        traces = chosen_traces(options)
        used = screen(survey, "first_breaks", None, threads=threads, **traces)
        picks = refraction.pick(used, threads=threads)
    job = RefractionJob(picks, used, options, threads)
    inputs = () if used is None else survey.file_headers
    with results_folder(output, job.settings, inputs) as folder:
        job.write(folder)
    click.echo(job.summary)
    click.echo(f"Results are in {output}.")


def _given_picks(options: dict[str, Any]) -> pd.DataFrame | None:
    """None for records. Tables are records too, if an option places their traces."""
    files = options["files"]
    suffixes = {Path(file).suffix.lower() for file in files}
    placing = [n for n in _FOR_RECORDS.split() if options[n] not in (None, (), [])]
    if ".sgt" in suffixes and (placing or not suffixes <= {*_PICK_FILES}):
        raise InputError(
            "An .sgt file holds picks with their positions. Give it without records "
            "or geometry options."
        )
    if placing or not suffixes <= {*_PICK_FILES}:
        return None
    if chosen := [n for n in ("offsets", "channels", "component") if options[n]]:
        raise InputError(
            f"--{chosen[0]} chooses among the traces of records. With picks, delete "
            "the rows that are not wanted."
        )
    tables = [refraction.read_picks(file) for file in files]
    picks = pd.concat(tables, ignore_index=True)
    picks.attrs = judged(*map(of_records, tables))
    return picks
