"""`seisbridge section`: from the records of lines to sections or a volume."""

from pathlib import Path
from typing import Any

import click

from .. import masw
from .._errors import held_warnings
from ..formats._catalogue import Catalogue
from ..formats._discovery import find_records
from ..formats._read import read
from ..masw._fields import BEDROCK_VS
from ._inverting import inversion_options, split_options
from ._job import job_options, results_folder
from ._line_report import LineJob
from ._options import AbsolutePath, AddedOption, Numbers
from ._own_anchor import OwnAnchor
from ._reading import reading_of, reading_options
from ._scheduler import connect, scheduler_option
from ._screening import chosen_traces, trace_options
from ._waveforms import WaveformJob, screen_lines


@click.command()
@reading_options
@click.option("--window", type=int, help="In receivers. Default: half a spread, 12-24.")
@click.option("--step", type=int, help="Between stations, in receivers. Default: 1.")
@trace_options
@click.option(
    "--gather",
    type=click.Choice(["window", "cmpcc"]),
    default="window",
    help="Stack the shots' images (the default), or use CMP cross-correlation.",
)
@inversion_options
@click.option(
    "--tomogram/--no-tomogram",
    default=True,
    cls=AddedOption,
    before=False,
    help="Without --vp or --poisson, whether to take Vp from the records' first "
    "breaks, if their tomogram is sound. Default: yes.",
)
@click.option(
    "--rock-depth",
    type=Numbers("depth|table", (1,), or_file=True),
    help="The drilled depth of rock in m, or a table of boreholes: x, y, depth.",
)
@click.option(
    "--rock-vs",
    type=Numbers("vs|table", (1,), or_file=True),
    help="The known Vs of that rock in m/s, or a table of boreholes: x, y, vs.",
)
@click.option(
    "--bedrock-vs",
    type=float,
    default=BEDROCK_VS,
    help=f"The Vs from which ground counts as bedrock. Default: "
    f"{BEDROCK_VS:g} m/s.",
)
@click.option(
    "--waveform/--no-waveform",
    default=False,
    cls=AddedOption,
    before=False,
    help="Whether also to fit each line's waveforms in 2D, which is slower and sees "
    "more. Default: no.",
)
@click.option(
    "--checkpoint",
    type=AbsolutePath(),
    cls=AddedOption,
    before=None,
    help="A folder from which an interrupted --waveform run goes on.",
)
@scheduler_option
@job_options
def command(output: Path, threads: int | None, **options: Any) -> None:
    """Turn the shot records of one or many lines into Vs and Vp sections.

    FILES are SEG-2, SEG-Y or SU files, folders of them, or patterns. The output folder
    gets the curves, the W/D and laterally constrained (LCI) models and their grids as
    netCDF, the LCI grid as VTK and xyz, stations.csv, section.png and settings.json.
    --waveform adds waveform.nc and waveform.png, numbered if there are several lines,
    and waveform_grid.nc. Without --vp or a sound tomogram, the LCI's Vp only
    repeats the assumed Poisson's ratio.
    """
    executor, files = connect(options["scheduler"]), options["files"]
    picking, inverting = split_options(options)
    picking.update({n: options[n] for n in ("window", "step", "gather")})
    picking.update(chosen_traces(options))
    reading = reading_of(options)
    source: Any = (
        read(files, **reading)
        if executor is None
        else Catalogue(files, executor, None, descale=True, **reading)
    )
    # One check serves both fits, unless workers check the picker's traces, or offsets
    # leave fewer for the waveforms.
    is_shared = options["waveform"] and executor is None and not picking["offsets"]
    used: Any = screen_lines(source, picking, threads) if is_shared else source
    curves = masw.pick_line(used, executor=executor, threads=threads, **picking)
    anchor = None
    if options["tomogram"] and not (options["vp"] or options["poisson"]):
        anchor = OwnAnchor(source, curves, threads)
    inverting.update({n: options[n] for n in ("rock_depth", "rock_vs")})
    job = LineJob(curves, inverting, options["bedrock_vs"], threads, executor, anchor)
    jobs: list[LineJob | WaveformJob] = [job]
    if options["waveform"]:
        if not is_shared:
            with held_warnings():  # the catalogue and the picker gave them
                survey = source if executor is None else read(files, **reading)
                used = screen_lines(survey, picking, threads)
        jobs.append(WaveformJob(used, options, picking, executor, threads))
    settings = {name: each for job in jobs for name, each in job.settings.items()}
    with held_warnings():  # reading gave them
        inputs = [found.path for found in find_records(files)]
    with results_folder(output, settings, inputs) as folder:
        for each in jobs:
            each.write(folder)
    click.echo("\n".join(each.summary for each in jobs))
    click.echo(f"Results are in {output}.")
