"""`seisbridge demo`: the main jobs on synthetic ground, against its truth."""

from pathlib import Path

import click

from .. import masw, synthetic
from ..masw._fields import BEDROCK_VS
from ._inverting import method_option
from ._job import job_options, results_folder
from ._line_report import LineJob
from ._site_report import SiteJob


@click.command()
@click.option("--seed", type=int, default=0, help="Of the noise. Default: 0.")
@method_option
@job_options
def command(output: Path, threads: int | None, seed: int, method: str) -> None:
    """Process a synthetic site and line, and show them against the truth.

    The output folder gets what `seisbridge masw` and `seisbridge section` write. Look
    at masw.png and section.png.
    """
    survey, site_truth = synthetic.site(seed=seed)
    site = SiteJob(survey, method, {}, {}, threads)
    survey, line_truth = synthetic.landstreamer(seed=seed)
    line = LineJob(masw.pick_line(survey, threads=threads), {}, BEDROCK_VS, threads)
    with results_folder(output, {**site.settings, **line.settings}) as folder:
        site.write(folder, site_truth)
        line.write(folder, line_truth)
    click.echo(f"The site, whose true Vs30 is {float(site_truth['vs30']):.0f} m/s:")
    click.echo(f"{site.summary}\n\nThe line:\n{line.summary}\n")
    click.echo(f"Look at {output / 'masw.png'} and {output / 'section.png'}.")
